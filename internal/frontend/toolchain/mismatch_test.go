package toolchain

import "testing"

func TestWhichCompilersAreForAnotherTarget(t *testing.T) {
	for name, want := range map[string]bool{
		"": false, "cc": false, "gcc-12": false, "clang-17": false, "musl-gcc": false, "afl-clang": false,
		"x86_64-linux-gnu-gcc-12": false, "x86_64-pc-linux-gnu-gcc": false, "x86_64-redhat-linux-gcc": false,
		"arm-none-eabi-gcc": true, "avr-gcc": true, "i686-linux-gnu-gcc": true, "x86_64-w64-mingw32-gcc-posix": true,
		"x86_64-linux-android21-clang": true, "x86_64-elf-gcc": true, "emcc": true, "cl": true,
	} {
		target := targetOf(name)
		if got := target != "" && !sameTarget(target, "x86_64-linux-gnu"); got != want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
