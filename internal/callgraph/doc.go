// Package callgraph says which functions each call through a pointer may reach.
//
// [ByFields] is cheap enough for every check. It follows only the addresses of
// functions, and takes each member of a struct type as one variable:
//
//	a.run = start;  b.run = stop;  a.run();      calls start or stop
//
// A call is open if code outside the program may supply other targets.
package callgraph
