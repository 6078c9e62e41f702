package command

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/itchyny/gojq"
	"github.com/spf13/cobra"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/frontd/frontd/client"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

func (inv *invocation) queryCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "query FILE... [selectors] [--jq EXPR]",
		Short: "Ask about files, such as TableGen's records or a design's hierarchy",
		Long:  "Ask about files, such as TableGen's records or a design's hierarchy. The answer is text on a terminal, and JSON elsewhere.",
		Args:  cobra.MinimumNArgs(1),
	}
	flags := cmd.Flags()
	selectors := addLanguageFlags(flags, inv.daemon.Languages(), (*frontdv1.Language).GetSelectorsType)
	expression := flags.String("jq", "", "filter the JSON with this jq `expression`")
	format := inv.formatFlag(cmd, "json", "text", "dot", "textproto", "binpb")
	v := inv.addVerbFlags(cmd)

	cmd.RunE = classified(func(cmd *cobra.Command, inputs []string) error {
		var filter *gojq.Code
		if *expression != "" {
			if inv.isRelayed {
				return errNotRelayed
			}
			var err error
			if filter, err = compileFilter(*expression, format); err != nil {
				return usageError("--jq: %w", err)
			}
		} else if !flags.Changed("format") && v.output == "-" && report.IsTerminal(inv.stdout) {
			format.chosen = "text"
		}
		result, err := v.perform(cmd.Context(), inputs, func(ctx context.Context, request *client.Request) (*client.Result, error) {
			chosen, err := selectors.of(request.Language)
			if err != nil {
				return nil, err
			}
			if format.chosen != "dot" {
				return inv.client.Query(ctx, request, chosen, format.format())
			}
			if !askForDot(chosen) {
				return nil, usageError("%s has no --format dot", request.Language)
			}
			return inv.client.Query(ctx, request, chosen, frontdv1.Format_FORMAT_TEXT)
		})
		if err != nil {
			return err
		}
		if filter == nil {
			return inv.write(result.Outputs, v.output, false)
		}
		filtered, err := applyFilter(cmd.Context(), filter, result.Outputs[0].Bytes())
		if err != nil {
			return usageError("--jq: %w", err)
		}
		if v.output != "-" {
			return inv.writeFiles(outfile.File{Path: inv.outputPath(v.output), Content: filtered})
		}
		_, err = filtered.WriteTo(inv.stdout)
		return err
	})
	return cmd
}

// askForDot sets the selector `dot`, which makes a graph's text Graphviz's, and reports whether the language has one.
func askForDot(selectors proto.Message) bool {
	if selectors == nil {
		return false
	}
	field := selectors.ProtoReflect().Descriptor().Fields().ByName("dot")
	if field != nil {
		selectors.ProtoReflect().Set(field, protoreflect.ValueOfBool(true))
	}
	return field != nil
}

func compileFilter(expression string, format *formatValue) (*gojq.Code, error) {
	if format.format() != frontdv1.Format_FORMAT_JSON {
		return nil, fmt.Errorf("it filters JSON, not %s", format)
	}
	query, err := gojq.Parse(expression)
	if err != nil {
		return nil, err
	}
	return gojq.Compile(query)
}

// applyFilter returns each result as JSON on a line of its own.
func applyFilter(ctx context.Context, filter *gojq.Code, document []byte) (*bytes.Buffer, error) {
	var input map[string]any
	if err := json.Unmarshal(document, &input); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	for results := filter.RunWithContext(ctx, input); ; {
		result, more := results.Next()
		err, _ := result.(error)
		if halt, ok := errors.AsType[*gojq.HaltError](err); !more || ok && halt.Value() == nil {
			return &out, nil
		} else if err != nil {
			return nil, err
		}
		text, err := gojq.Marshal(result)
		if err != nil {
			return nil, err
		}
		out.Write(append(text, '\n'))
	}
}
