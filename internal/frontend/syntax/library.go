package syntax

// LibrarySignatures holds the types that gcc knows for libc's functions when they are
// called as builtins or without a declaration. The first letter is the result: v is
// void, i int, l long, z size_t, p a pointer, c a pointer to const, and . more arguments.
var LibrarySignatures = map[string]string{
	"malloc": "pz", "calloc": "pzz", "realloc": "ppz", "aligned_alloc": "pzz", "alloca": "pz", "free": "vp",
	"strdup": "pc", "strndup": "pcz", "abort": "v", "exit": "vi", "_exit": "vi", "_Exit": "vi",
	"memcpy": "ppcz", "memmove": "ppcz", "mempcpy": "ppcz", "memset": "ppiz", "memcmp": "iccz", "memchr": "pciz",
	"bzero": "vpz", "bcopy": "vcpz", "bcmp": "iccz", "strlen": "zc", "strnlen": "zcz", "strcpy": "ppc",
	"stpcpy": "ppc", "strncpy": "ppcz", "stpncpy": "ppcz", "strcat": "ppc", "strncat": "ppcz", "strcmp": "icc",
	"strncmp": "iccz", "strcasecmp": "icc", "strncasecmp": "iccz", "strchr": "pci", "strrchr": "pci",
	"strstr": "pcc", "strpbrk": "pcc", "strspn": "zcc", "strcspn": "zcc", "printf": "ic.", "fprintf": "ipc.",
	"sprintf": "ipc.", "snprintf": "ipzc.", "vprintf": "icp", "vfprintf": "ipcp", "vsprintf": "ipcp",
	"vsnprintf": "ipzcp", "puts": "ic", "putchar": "ii", "fputs": "icp", "fputc": "iip", "fwrite": "zczzp",
	"scanf": "ic.", "sscanf": "icc.", "abs": "ii", "labs": "ll",
}

// IsLibrary reports whether name is one of those.
func IsLibrary(name string) bool { return LibrarySignatures[name] != "" }
