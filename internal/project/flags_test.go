package project

import (
	"path"
	"slices"
	"strings"
	"testing"
)

func inBuild(name string) string { return path.Join("/build", name) }

func TestFlags(t *testing.T) {
	for command, want := range map[string][]string{
		`ccache gcc -c -O2 -Wall -std=c99 -m32 -o a.o a.c`:                                                                        {"-std=c99", "-m32"},
		`cc -DA -D B=1 -UC -DS=\"x\ y\" '-DT="a;b"' -DF(x)=x|1`:                                                                   {"-DA", "-DB=1", "-UC", `-DS="x y"`, `-DT="a;b"`, "-DF(x)=x|1"},
		`cc -Ia -I "b c" -isystem d -iquotee -idirafter ../f`:                                                                     {"-I/build/a", "-I/build/b c", "-isystem/build/d", "-iquote/build/e", "-idirafter/f"},
		`cc -include a.h -imacros b.h --include=c.h -include-pch d.pch`:                                                           {"-includea.h", "-imacrosb.h", "-includec.h"},
		`cc --sysroot s -isysroot t -target arm-none-eabi`:                                                                        {"--sysroot=/build/s", "--sysroot=/build/t", "--target=arm-none-eabi"},
		`cc -Wp,-MMD,a.d,-DA -Xclang -include -Xclang a.h`:                                                                        {"-DA", "-includea.h"},
		`cc -Ia\b -o -DNOT -MF -DNOR -I`:                                                                                          {`-I/build/a\b`},
		`cc -fplugin=p.so -wrapper sh,-c -B. -B . -specs=s --specs=s -MD -MFd -save-temps -Xclang -load -Xclang p.so -mllvm -m32`: nil,
		`cc -std=../x -march=a/b --target=/x -target -x --config c -fpass-plugin=p -fdump-tree-all @missing`:                      nil,
	} {
		words, err := splitWords(command)
		if got := Flags(words, inBuild); err != nil || !slices.Equal(got, want) {
			t.Errorf("%s\n got %q (%v)\nwant %q", command, got, err, want)
		}
	}
}

func TestSpellingsAndIgnoredFlags(t *testing.T) {
	for _, c := range []struct{ command, kept, ignored string }{
		{"--std=c99 --std gnu11 --ansi --target avr", "-std=c99 -std=gnu11 -ansi --target=avr", ""},
		{"-trigraphs -ftrigraphs -fpack-struct -fpack-struct=2 -mthumb", "-trigraphs -trigraphs -fpack-struct -fpack-struct=2 -mthumb", ""},
		{"-I=/a -isystem =/b -I$SYSROOT/c -isysroot./d", "-I=/a -isystem=/b -I$SYSROOT/c --sysroot=/build/d", ""},
		{"-iwithprefix x -iprefix p/ -iwithprefix a -iwithprefixbefore b", "-idirafter/build/p/a -I/build/p/b", "-iwithprefixx"},
		{"-fsanitize=undefined,address -fstack-protector-strong", "-fsanitize=address -fstack-protector-strong", ""},
		{"-mms-bitfields -funsigned-bitfields -I- -arch arm64 --specs=nano.specs", "", "-mms-bitfields -funsigned-bitfields -I- -arch arm64 --specs=nano.specs"},
		{"-target ../x -march=a/b -fpack-struct=3 -fexec-charset=IBM1047", "", "--target=../x -march=a/b -fpack-struct=3 -fexec-charset=IBM1047"},
		{"-g -O0 -Wall -MD -mtune=generic -mno-red-zone -mllvm -mx -fno-common -flto -finput-charset=UTF-8 -o -mx", "", ""},
	} {
		kept, ignored := siftFlags(strings.Fields(c.command), inBuild)
		if strings.Join(kept, " ") != c.kept || strings.Join(ignored, " ") != c.ignored {
			t.Errorf("%s: kept %q and ignored %q", c.command, kept, ignored)
		}
	}
}

// FuzzFlags checks that whatever a command holds, each flag that is kept is either for
// the preprocessor alone, or one harmless word for the compiler.
func FuzzFlags(f *testing.F) {
	f.Add(`cc -DA="b c" -I x -Wp,-MD,a -std=c11 -fplugin=x -march=native -target x -include 'a.h'`)
	f.Fuzz(func(t *testing.T, command string) {
		words, _ := splitWords(command)
		for _, flag := range Flags(words, inBuild) {
			option, value := splitOption(flag)
			switch {
			case strings.ContainsAny(flag, "\x00\n\r"):
				t.Errorf("%q could end a line", flag)
			case IsDialect(flag) && (flag[0] != '-' || strings.ContainsAny(flag, `/\ ,@"'`)):
				t.Errorf("%q could name a file", flag)
			case !IsDialect(flag) && (option == "" || value == "" || slices.Contains(dialectOptions, option)):
				t.Errorf("%q is not on the list", flag)
			}
		}
	})
}
