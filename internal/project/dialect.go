package project

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
)

// dialect lists the only flags that ever reach a compiler. None of them can name
// a file: the values admit no separator.
var dialect = regexp.MustCompile(`^(` +
	`-ansi|-trigraphs|-pthread|-nostdinc|-nostdlibinc|-nobuiltininc|-undef|-std=[a-z0-9:]+|--target=\w[\w.-]*|` +
	`-f(no-)?(signed-char|unsigned-char|short-wchar|short-enums|pack-struct|gnu89-inline|ms-extensions|` +
	`freestanding|hosted|openmp|openacc|pic|PIC|pie|PIE|leading-underscore|` +
	// These only define macros, such as __FAST_MATH__, __SSP__ and __SANITIZE_ADDRESS__.
	`fast-math|finite-math-only|math-errno|(reciprocal|rounding|trapping|associative)-math|signaling-nans|signed-zeros|` +
	`unsafe-math-optimizations|cx-limited-range|cx-fortran-rules|(non-call-)?exceptions|asynchronous-unwind-tables|` +
	`dwarf2-cfi-asm|stack-protector(-all|-strong|-explicit)?|cf-protection(=[a-z]+)?|` +
	`sanitize=((kernel-)?(hw)?address|thread|memory))|-fno-sanitize=all|-fpack-struct=(1|2|4|8|16)|` +
	`-m(16|32|64|x32|thumb|arm|big-endian|little-endian|soft-float|hard-float|long-double-(64|80|128)|` +
	`general-regs-only|cmse|unicode|threads)|-E[BL]|` +
	`-m(arch|cpu|mcu|abi|fpu|float-abi|fpmath|fp16-format|cmodel|branch-protection)=\w[\w.+-]*|` +
	`-m(no-)?(mmx|3dnowa?|80387|fp-ret-in-387|s?sse[\w.]*|avx\w*|amx-\w+|aes|vaes|gfni|sha|pclmul|vpclmulqdq|bmi2?|fma4?|f16c|` +
	`popcnt|lzcnt|movbe|crc32|adx|rdrnd|rdseed|rtm|xop|xsave\w*|cx16|altivec|vsx|thumb-interwork|unaligned-access|strict-align)` +
	`)$`)

// IsDialect reports whether flag selects a language or a target, and is safe to
// give to a compiler.
func IsDialect(flag string) bool { return dialect.MatchString(flag) }

// significant matches the flags that change the code, once those that are kept have
// been taken out. Most -f flags only tune the optimiser, so the others are listed.
// Most -m flags define a macro, so there the harmless ones are.
var (
	significant = regexp.MustCompile(`^(` +
		`-m.+|-O([1-9sgz]|fast)?|-std=.*|--target=.*|-arch .*|--?specs[= ].*|--config[= ].*|-I-|-A.+|-traditional(-cpp)?|` +
		`-(F|iframework|imultilib|imultiarch|iwithsysroot|isystem-after|ivfsoverlay).*|[/-](Zp\d*|J)|` +
		`-f(unsigned-bitfields|no-signed-bitfields|plan9-extensions|blocks|declspec|ms-compatibility.*|gnuc-version=.*|` +
		`no-asm|no-gnu-keywords|no-dollars-in-identifiers|no-extended-identifiers|preprocessed|directives-only|` +
		`single-precision-constant|gnu-tm|gimple|building-libgcc|fixed-point|openmp=.*|` +
		`pack-struct=.*|sso-struct=.*|(wide-)?exec-charset=.*|input-charset=.*)` +
		`)$`)
	harmless = regexp.MustCompile(`^(-f(exec|input)-charset=(?i:utf-?8)|` +
		`-m(no-)?(llvm .*|tune=.*|red-zone|omit-leaf-frame-pointer|long-?calls|relax|save-restore|fentry|record-mcount|` +
		`nop-mcount|indirect-branch.*|function-return=.*|retpoline.*|harden-sls=.*|(preferred|incoming)-stack-boundary=.*|` +
		`stack-alignment=.*|stackrealign|stack-protector-guard.*|skip-rax-setup|prefer-vector-width=.*|vzeroupper|` +
		`outline(-atomics)?|tls-dialect=.*|tp=.*|fix-.*|small-data-limit=.*|text-section-literals|call-prologues|windows|console))$`)
)

// changesCode reports whether leaving out a flag may change what a file says.
func changesCode(flag string) bool {
	return significant.MatchString(flag) && !harmless.MatchString(flag)
}

// forgetIdleOptimisation takes -O out of f.Ignored unless the file asks for it. Nearly
// every build has one, and the C library's use of it is unwanted.
func (f *File) forgetIdleOptimisation() {
	isLevel := func(flag string) bool { return strings.HasPrefix(flag, "-O") }
	if !slices.ContainsFunc(f.Ignored, isLevel) {
		return
	}
	text, _ := readText(f.Path, maxScannedSize) // the front end reports what cannot be read
	if !bytes.Contains(text, []byte("__OPTIMIZE")) || macroFlags(f.Flags).defines("__OPTIMIZE__") {
		f.Ignored = slices.DeleteFunc(f.Ignored, isLevel)
	}
}

// respellings maps other names of flags without a value to those in the lists.
var respellings = map[string]string{
	"--ansi": "-ansi", "--trigraphs": "-trigraphs", "-ftrigraphs": "-trigraphs", "--no-standard-includes": "-nostdinc",
	"--traditional-cpp": "-traditional-cpp", "--include-barrier": "-I-",
}

// unwrap brings out the flags that are addressed to the preprocessor or share a word
// with others, so that the allow-list sees each under its usual name.
func unwrap(words []string) []string {
	var out []string
	for _, word := range words {
		option, value, _ := strings.Cut(word, "=")
		list, wrapped := strings.CutPrefix(word, "-Wp,")
		switch {
		case wrapped:
			out = append(out, strings.Split(list, ",")...)
		case option == "-fsanitize" || option == "-fno-sanitize":
			for name := range strings.SplitSeq(value, ",") {
				out = append(out, option+"="+name)
			}
		case respellings[word] != "":
			out = append(out, respellings[word])
		case word != "-Xpreprocessor" && word != "-Xclang":
			out = append(out, word)
		}
	}
	return out
}
