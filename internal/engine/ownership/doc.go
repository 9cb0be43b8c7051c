// Package ownership infers what a program's authors believe about who owns which
// blocks, and proposes the places where their code breaks with that.
//
//	struct job *job_new(void) { ...; j->name = strdup(name); return j; }
//	void job_rename(struct job *j) { free(j->name); ... }
//	void job_free(struct job *j) { free(j); }
//
// The first function gives its caller a block, and gives one to the member job.name. The
// second shows that the member owns it. So the third has a [Debt]: it must dispose of j->name.
//
// The inference is cheap, and knows no integers. Each function is reduced once to the pointers
// that it names and to what it does with them. Then, callees first, each gets a contract: what it
// releases, keeps, gives and hands back. Where a body does not tell, as with a cached or
// counted result, the callers vote. All that is repeated a few times, since each round's
// facts about members and its votes sharpen the contracts of the next.
//
// A debt is only a proposal. Package memmodel looks for a path on which it stays
// open, and that path is confirmed like any other.
package ownership
