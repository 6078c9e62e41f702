package rtlil

import (
	"github.com/frontd/frontd/frontends/rtlil/internal/elaborate"
	frontdv1 "github.com/frontd/frontd/proto/frontd/v1"
)

// elaborateOptions says how far a request's design is taken.
func elaborateOptions(o *frontdv1.RtlilOptions) elaborate.Options {
	options := elaborate.Options{
		Top:           o.GetTop(),
		Flatten:       o.GetFlatten(),
		ScopeInfo:     o.GetScopeinfo(),
		Strict:        o.GetStrict(),
		KeepProcesses: o.GetKeepProcesses(),
		KeepSwitches:  o.GetAlwaysBlocks(),
		SkipLinking:   o.GetKeepProcesses() && o.GetTop() == "",
	}
	if o.GetPasses() != nil {
		setPasses(&options, o.GetPasses())
	}
	return options
}

func setPasses(options *elaborate.Options, passes *frontdv1.RtlilPasses) {
	switch passes.GetRedefinition() {
	case frontdv1.RtlilPasses_REDEFINITION_FIRST:
		options.Redefinition = elaborate.KeepFirst
	case frontdv1.RtlilPasses_REDEFINITION_LAST:
		options.Redefinition = elaborate.KeepLast
	}
	switch passes.GetHierarchy() {
	case frontdv1.RtlilPasses_HIERARCHY_NO_TOP:
		options.TopRule = elaborate.NoTop
	case frontdv1.RtlilPasses_HIERARCHY_MARKED_TOP:
		options.TopRule = elaborate.MarkedOnly
	case frontdv1.RtlilPasses_HIERARCHY_DEEPEST_TOP:
		options.TopRule = elaborate.MarkedOrDeepest
	default:
		options.TopRule = elaborate.MarkedOnly
		options.SkipLinking = options.Top == "" && !options.Flatten
	}
	options.KeepProcesses = passes.GetProcesses() == frontdv1.RtlilPasses_PROCESSES_UNSPECIFIED
	options.KeepSwitches = passes.GetProcesses() == frontdv1.RtlilPasses_PROCESSES_SWITCHES
}
