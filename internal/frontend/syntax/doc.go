// Package syntax trims a preprocessed file to what is used, and parses that with cc/v4.
//
// Nine tenths of a preprocessed file are declarations that it never mentions. Split
// finds the top-level declarations and the names they declare in one pass over the
// tokens, without parsing. Each is then parsed on its own, when something first needs
// one of its names. So an unused declaration costs almost nothing, and one that cannot
// be read costs only those that use it.
//
// The parser is given a mended copy of the tokens, from which the forms it rejects are
// gone. Attributes are kept aside, and spellings are read from the original tokens:
// Tree.Index leads back to them.
package syntax
