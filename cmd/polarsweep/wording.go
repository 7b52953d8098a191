package main

import (
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// counted returns a number with its noun, as in "1 code" and "2 codes".
func counted(count int, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", count, noun)
}

// countedRemark puts a number before a remark that starts with a noun in the
// singular and has no verb to agree with it, such as "code left out".
func countedRemark(count int, remark string) string {
	noun, rest, _ := strings.Cut(remark, " ")
	return counted(count, noun) + " " + rest
}

// flagName returns a flag as users type it.
func flagName(name string) string {
	if len(name) == 1 {
		return "-" + name
	}
	return "--" + name
}

// flagError gives the flag, the value and the rule, each once.
func flagError(err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	name, value, rule := flagName(invalid.GetFlag().Name), fmt.Sprintf("%q", invalid.GetValue()), invalid.Unwrap()
	if strings.Contains(rule.Error(), value) {
		return fmt.Errorf("%s: %w", name, rule)
	}
	return fmt.Errorf("%s %s: %w", name, value, rule)
}

// pflag has no flag without a long name, and so lists -n as "-n, --n N".
var oneLetterFlag = regexp.MustCompile(`(?m)^(  -[a-z]), --[a-z]( \S+)`)

// tidyFlags makes help and errors show flags as users type them.
func tidyFlags(root *cobra.Command) {
	cobra.AddTemplateFunc("tidy", func(usages string) string { return oneLetterFlag.ReplaceAllString(usages, "$1$2     ") })
	root.SetUsageTemplate(strings.ReplaceAll(root.UsageTemplate(), ".FlagUsages |", ".FlagUsages | tidy |"))
	root.SetFlagErrorFunc(func(_ *cobra.Command, err error) error { return flagError(err) })
}
