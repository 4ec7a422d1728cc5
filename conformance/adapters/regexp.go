// Go's regexp as a subject of rexam: rexam fuzz --subject-cmd 'go run regexp.go'
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"regexp"
	"regexp/syntax"
	"runtime"
	"strings"
	"unicode"
)

type object = map[string]interface{}

type request struct {
	Pattern   string
	Haystacks []string
	Replace   *string
	Split     bool
	Longest   bool
}

// Go 1.25 added the long and loose names of properties.
func dialect() string {
	if _, err := regexp.Compile(`\p{Letter}`); err != nil {
		return "auto"
	}
	return "go"
}

func groups(offsets []int) [][]int {
	spans := make([][]int, len(offsets)/2)
	for group := range spans {
		if offsets[2*group] >= 0 {
			spans[group] = offsets[2*group : 2*group+2]
		}
	}
	return spans
}

// Go's own iteration follows the protocol's rule.
func result(regex *regexp.Regexp, text string, asked request) object {
	captures := [][][]int{}
	for _, offsets := range regex.FindAllStringSubmatchIndex(text, -1) {
		captures = append(captures, groups(offsets))
	}
	answer := object{
		"is_match": regex.MatchString(text),
		"find":     append([][]int{}, regex.FindAllStringIndex(text, -1)...),
		"captures": captures,
	}
	if asked.Replace != nil {
		answer["replaced"] = regex.ReplaceAllString(text, *asked.Replace)
	}
	if asked.Split {
		answer["pieces"] = regex.Split(text, -1)
	}
	return answer
}

func isLimit(err error) bool {
	var refusal *syntax.Error
	if !errors.As(err, &refusal) {
		return false
	}
	// Older releases lack the constants for these.
	switch refusal.Code {
	case "expression too large", "expression nests too deeply", syntax.ErrInternalError:
		return true
	}
	return false
}

func reply(asked request) (answer object) {
	defer func() {
		if cause := recover(); cause != nil {
			answer = object{"panic": fmt.Sprint(cause)}
		}
	}()
	regex, err := regexp.Compile(asked.Pattern)
	if isLimit(err) {
		return object{"unsupported": err.Error()}
	} else if err != nil {
		return object{"rejected": err.Error()}
	}
	if asked.Longest {
		regex.Longest()
	}
	results := []object{}
	for _, text := range asked.Haystacks {
		results = append(results, result(regex, text, asked))
	}
	return object{"results": results}
}

func main() {
	input, output := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	message := object{
		"protocol":   1,
		"name":       "go",
		"version":    strings.TrimPrefix(runtime.Version(), "go"),
		"dialect":    dialect(),
		"unicode":    unicode.Version,
		"operations": []string{"replace", "split"},
		"options":    []string{"longest"},
	}
	for output.Encode(message) == nil {
		var asked request
		if input.Decode(&asked) != nil {
			return
		}
		message = reply(asked)
	}
}
