package cpp

// The limits lie well above what real code needs, and keep one run under a
// gigabyte and a few seconds whatever it is given.
const (
	// MaxFileSize is seven times SQLite's amalgamation.
	MaxFileSize = 64 << 20
	// usualFileSize is the size up to which files are read into memory that is used again.
	usualFileSize = 512 << 10
	// maxTokens bounds a file, a run's output, and the work for one use of a macro.
	// SQLite's amalgamation has under a million.
	maxTokens = 8 << 20
	// maxWork bounds the tokens that a run copies, rescans included.
	maxWork = 200 << 20
	// maxIncludes counts guarded headers each time. A file of Linux has a few thousand.
	maxIncludes = 200_000
	// maxIncludeDepth is gcc's.
	maxIncludeDepth = 200
	// maxFiles is what Token.File can index.
	maxFiles = 1<<16 - 1
	// maxNesting bounds macro calls within arguments, and operators within #if.
	maxNesting = 1000
	// maxSpelled bounds the bytes that # and ## make, which can double at each step.
	maxSpelled = 32 << 20
	// maxAsserted bounds the tokens of an assertion that is noted. A longer one is no simple invariant.
	maxAsserted = 512
	// maxQuestions bounds the distinct uses of __has_attribute and its like, each of
	// which may cost a run of the compiler. Linux has about 40.
	maxQuestions = 500
	// maxPastings is how many results of ## are remembered.
	maxPastings = 1 << 13
	// maxTargets bounds the sets of options in #pragma GCC target, each of which costs a run of the compiler.
	maxTargets = 64
	// maxFeatureName bounds a name such as HAVE_SYS_TIME_H that is looked up as a file.
	maxFeatureName = 100
)
