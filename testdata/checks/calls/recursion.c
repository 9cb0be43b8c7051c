/* Summaries of recursive functions settle on what they do with their arguments. */
#include <stdlib.h>

struct tree { struct tree *left, *right; };

static struct tree *node(struct tree *left, struct tree *right)
{
	struct tree *t = malloc(sizeof *t);
	if (!t)
		abort();
	*t = (struct tree){ left, right };
	return t;
}

static void tree_free(struct tree *t)
{
	if (!t)
		return;
	tree_free(t->left);
	tree_free(t->right);
	free(t);
}

static int height(struct tree *t) { return t ? 1 + height(t->left) : 0; }

void deep(void) { tree_free(node(node(node(node(node(NULL, NULL), NULL), NULL), NULL), node(NULL, NULL))); }

int measured(void)
{
	struct tree *t = node(NULL, NULL);
	return height(t); // want leak "'t', allocated by node"
}
