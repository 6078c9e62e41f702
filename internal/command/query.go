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
	"github.com/frontd/frontd/internal/choice"
	"github.com/frontd/frontd/internal/command/env"
	"github.com/frontd/frontd/internal/command/exit"
	"github.com/frontd/frontd/internal/command/report"
	"github.com/frontd/frontd/internal/command/request"
	"github.com/frontd/frontd/internal/sys/outfile"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// A query is one run of `frontd query`, with its flags.
type query struct {
	*verbFlags
	env       *env.Env
	selectors request.LanguageFlags
	jq        string
	format    *choice.Value
}

func queryCommand(e *env.Env) *cobra.Command {
	q := &query{env: e}
	cmd := &cobra.Command{
		Use:   "query FILE... [selectors] [--jq EXPR]",
		Short: "Ask about files, such as TableGen's records or a design's hierarchy",
		Long:  "Ask about files, such as TableGen's records or a design's hierarchy. The answer is text on a terminal, and JSON elsewhere.",
		Args:  cobra.MinimumNArgs(1),
		RunE:  q.run,
	}
	flags := cmd.Flags()
	q.selectors = request.AddLanguageFlags(flags, e.Daemon.Languages(), (*frontdv1.Language).GetSelectorsType)
	flags.StringVar(&q.jq, "jq", "", "filter the JSON with this jq `expression`")
	q.format = addFormatFlag(flags, "json", "text", "dot", "textproto", "binpb")
	q.verbFlags = addVerbFlags(e, flags)
	return cmd
}

func (q *query) run(cmd *cobra.Command, inputs []string) error {
	if q.jq != "" {
		return q.runWithFilter(cmd.Context(), inputs)
	}
	if !cmd.Flags().Changed("format") && q.output.Path == "-" && report.IsTerminal(q.env.Stdout) {
		q.format.Chosen = "text"
	}
	result, err := q.perform(cmd.Context(), inputs, q.call)
	if err != nil {
		return err
	}
	return q.output.Write(q.env, result.Outputs)
}

func (q *query) call(ctx context.Context, r *client.Request) (*client.Result, error) {
	selectors, err := q.selectors.Message(r.Language)
	if err != nil {
		return nil, err
	}
	if q.format.Chosen != "dot" {
		return q.env.Client.Query(ctx, r, selectors, formatOf(q.format))
	}
	if !askForDot(selectors) {
		return nil, exit.Usagef("%s has no --format dot", r.Language)
	}
	return q.env.Client.Query(ctx, r, selectors, frontdv1.Format_FORMAT_TEXT)
}

// askForDot sets the selector `dot`, which makes a graph's text Graphviz's, and reports whether the language has one.
func askForDot(selectors proto.Message) bool {
	if selectors == nil {
		return false
	}
	message := selectors.ProtoReflect()
	field := message.Descriptor().Fields().ByName("dot")
	if field == nil {
		return false
	}
	message.Set(field, protoreflect.ValueOfBool(true))
	return true
}

func (q *query) runWithFilter(ctx context.Context, inputs []string) error {
	// The expression is a program of the user's, which may take any time and any memory.
	if _, err := q.env.Programs(); err != nil {
		return err
	}
	filter, err := q.compileFilter()
	if err != nil {
		return exit.Usagef("--jq: %w", err)
	}
	result, err := q.perform(ctx, inputs, q.call)
	if err != nil {
		return err
	}
	filtered, err := applyFilter(ctx, filter, result.Outputs[0].Bytes())
	if err != nil {
		return exit.Usagef("--jq: %w", err)
	}
	if q.output.Path != "-" {
		return q.env.Files.Write(outfile.File{Path: q.output.Path, Content: filtered})
	}
	_, err = filtered.WriteTo(q.env.Stdout)
	return err
}

func (q *query) compileFilter() (*gojq.Code, error) {
	if q.format.Chosen != "json" {
		return nil, fmt.Errorf("it filters JSON, not %s", q.format)
	}
	parsed, err := gojq.Parse(q.jq)
	if err != nil {
		return nil, err
	}
	return gojq.Compile(parsed)
}

// applyFilter returns each result as JSON on a line of its own.
func applyFilter(ctx context.Context, filter *gojq.Code, document []byte) (*bytes.Buffer, error) {
	var input map[string]any
	if err := json.Unmarshal(document, &input); err != nil {
		return nil, err
	}
	var out bytes.Buffer
	results := filter.RunWithContext(ctx, input)
	for {
		result, more := results.Next()
		err, failed := result.(error)
		if !more || isPlainHalt(err) {
			return &out, nil
		}
		if failed {
			return nil, err
		}
		text, err := gojq.Marshal(result)
		if err != nil {
			return nil, err
		}
		out.Write(text)
		out.WriteByte('\n')
	}
}

// isPlainHalt reports whether an expression ended with jq's `halt`, which is no failure.
func isPlainHalt(err error) bool {
	halt, ok := errors.AsType[*gojq.HaltError](err)
	return ok && halt.Value() == nil
}
