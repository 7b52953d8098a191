package main

import (
	"github.com/spf13/cobra"

	"github.com/polarsweep/polarsweep/engine/construct"
)

func constructionNames() (names []string) {
	for _, name := range construct.Names() {
		names = append(names, string(name))
	}
	return names
}

var completeCodeNames = cobra.FixedCompletions(
	append([]string{"best", "best:sc", "best:distance", "best:ml", "best:mixed"}, constructionNames()...), cobra.ShellCompDirectiveNoFileComp)

// addCompletions tells the shell the values of each flag that has a fixed list,
// on a command and all below it.
func addCompletions(command *cobra.Command) {
	constructions := constructionNames()
	for flag, values := range map[string][]string{
		"format":        {"table", "csv", "json", "latex", "markdown"},
		"by":            {"sc", "distance", "ml", "mixed"},
		"layout":        {layoutList, layoutLong, layoutWide},
		"to":            conversionNames(),
		"mask":          {"info", "frozen"},
		"order":         {"best-first", "worst-first"},
		"spectrum":      {"low", "complete"},
		"mothers":       {"containing", "any"},
		"log-format":    {"text", "json"},
		"construct":     constructions,
		"no-worse-than": constructions,
		"mark":          constructions,
		"against":       constructions,
		"columns":       columnNames(),
		"candidates":    append([]string{"exhaustive", "front", "reliable:1000"}, constructions...),
		"crc":           {"crc6", "crc11", "crc16", "crc24a", "crc24b", "crc24c"},
		"channel":       {"awgn:ebn0=", "awgn:esn0=", "awgn:sigma=", "awgn-tv:ebn0=", "bec:eps=", "bsc:p="},
	} {
		directive := cobra.ShellCompDirectiveNoFileComp
		if flag == "channel" {
			directive |= cobra.ShellCompDirectiveNoSpace
		}
		if command.Flags().Lookup(flag) != nil {
			cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(values, directive)))
		}
	}
	for _, child := range command.Commands() {
		addCompletions(child)
	}
}
