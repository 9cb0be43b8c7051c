// Package pointsto says, for a whole program at once and whatever the order of its
// statements, where pointers may point and which functions indirect calls may reach.
package pointsto
