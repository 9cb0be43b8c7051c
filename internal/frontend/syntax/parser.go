package syntax

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"

	"modernc.org/cc/v4"
)

// parserConfig is empty but for a limit, since only the parser runs, on text without macros.
var parserConfig = &cc.Config{ExpansionLimit: 16 * maxTokens}

// trailer ends every text. The parser insists on the first name. The second gives its
// recovery from an error something to stop at: at the end of the input it loops for good.
const trailer = "int __predefined_declarator,x;\n"

// parse gives the mended text to cc/v4. The declaration starts at token first.
func (m *mender) parse(first int) (*Tree, error) {
	// The parser needs to know only that a name is a type.
	text := append(make([]byte, 0, 16+8*len(m.typedefs)+len(m.text)+len(trailer)), "typedef int x"...)
	for _, name := range m.typedefs {
		text = appendName(append(text, ','), name)
	}
	m.base = len(text) + 1
	text = append(append(append(text, ';'), m.text...), trailer...)
	if m.Root = m.trees.get(text); m.Root != nil {
		return m.Tree, nil
	}
	// After an error the parser may pass over closing brackets, and so recurse deeper than
	// measure allows. A long text is therefore tried in growing prefixes first.
	for k := maxUnchecked; k < len(m.offsets); k += maxUnchecked {
		cut := m.base + int(m.offsets[k])
		_, complaint := runParser(slices.Concat(text[:cut], []byte(" "+trailer)))
		if offset, _ := locate(complaint); offset < m.base+int(m.offsets[k-lookahead]) {
			return nil, m.explain(first, complaint)
		}
	}
	unit, complaint := runParser(text)
	if complaint != "" {
		return nil, m.explain(first, complaint)
	}
	var decls []*cc.ExternalDeclaration
	for ; unit != nil; unit = unit.TranslationUnit {
		decls = append(decls, unit.ExternalDeclaration)
	}
	if len(decls) != 3 {
		return nil, m.unexpected(first)
	}
	if m.Root = decls[1]; m.shared {
		m.trees.put(text, m.Root)
	}
	return m.Tree, nil
}

// lookahead is more tokens than the parser looks past the one it complains of.
const lookahead = 8

func runParser(text []byte) (unit *cc.TranslationUnit, complaint string) {
	defer func() {
		if p := recover(); p != nil {
			unit, complaint = nil, "panic"
		}
	}()
	ast, err := cc.Parse(parserConfig, []cc.Source{{Name: "c", Value: text}})
	if err != nil {
		return nil, err.Error()
	}
	return ast.TranslationUnit, ""
}

var parserError = regexp.MustCompile(`c:1:(\d+): (label undefined)?`)

// locate returns the offset of the parser's first complaint, or -1.
func locate(complaint string) (offset int, aboutLabel bool) {
	match := parserError.FindStringSubmatch(complaint)
	if match == nil {
		return -1, false
	}
	column, _ := strconv.Atoi(match[1])
	return column - 1, match[2] != ""
}

// explain restates the parser's first complaint in the words of the source.
func (m *mender) explain(first int, complaint string) error {
	offset, aboutLabel := locate(complaint)
	if offset < 0 || len(m.tokens) == 0 {
		return &Error{first, "syntax error in this declaration"}
	}
	i := m.at(offset)
	if aboutLabel {
		return &Error{i, fmt.Sprintf("label %s is not defined", m.sym(i))}
	}
	for _, name := range []int{i - 1, i} {
		if name >= first && m.isName(name) && !m.isTypedef(m.sym(name)) && (m.isName(name+1) || name == first) {
			return &Error{name, fmt.Sprintf("unknown type name %.40s", m.sym(name))}
		}
	}
	return m.unexpected(i)
}
