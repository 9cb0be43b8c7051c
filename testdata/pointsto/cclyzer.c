/* The examples of the design notes of cclyzer++. */
#include <stdlib.h>
#include <string.h>

char *global_var;
static void f(char *a, char *b, char *c) { (void)a, (void)b, (void)c; }

/* Any number of blocks are one allocation site. */
static void sites(void)
{
	while (rand() % 2 == 0) {
		char y;
		char *z = malloc(1);
		global_var = z;
		f(global_var, &y, z);
	}
}
// ptr_points_to global:global_var: heap:cclyzer.c:sites:malloc@13:13 null
// var_points_to cclyzer.c:sites:z: heap:cclyzer.c:sites:malloc@13:13 null
// var_points_to cclyzer.c:f:b: stack:cclyzer.c:sites:y
// callgraph_edge cclyzer.c:sites: cclyzer.c:f malloc rand

void fields(void)
{
	int u, v;
	struct { int *x; int *y; } w;
	w.x = &u;
	w.y = &v;
	int *z = w.x;
	*z = 0; // points-to z: &u (exact)
}
// ptr_points_to stack:fields:w.x: stack:fields:u
// ptr_points_to stack:fields:w.y: stack:fields:v
// var_points_to fields:z: stack:fields:u
// steensgaard var_points_to fields:z: stack:fields:u stack:fields:v

void arrays(int i)
{
	char u, v, w;
	char *arr[2], *any[2];
	arr[0] = &u;
	arr[1] = &v;
	any[i] = &w;
	char *z = arr[0], *some = arr[i], *second = any[1];
	*z = *some = *second = 0;
}
// ptr_points_to stack:arrays:arr[0]: stack:arrays:u
// ptr_points_to stack:arrays:arr[1]: stack:arrays:v
// ptr_points_to stack:arrays:any[*]: stack:arrays:w
// var_points_to arrays:z: stack:arrays:u
// var_points_to arrays:some: stack:arrays:u stack:arrays:v
// var_points_to arrays:second: stack:arrays:w

int *id(int *z) { return z; }
void contexts(void)
{
	int u, v;
	int *x = id(&u);
	int *y = id(&v);
	*x = *y = 0; // alias x y: no
}
// var_points_to contexts:x: stack:contexts:u stack:contexts:v
// context 1 var_points_to contexts:x: stack:contexts:u
// context 1 var_points_to contexts:y: stack:contexts:v
// context 1 var_points_to id:z: stack:contexts:u stack:contexts:v

/* The notes call the block's site one of main, but it is in alloc. */
int **alloc(void)
{
	int **w = malloc(sizeof(int *));
	return w;
}
void cloning(void)
{
	int **x = alloc();
	int **y = alloc();
	int u, v;
	*x = &u;
	*y = &v;
	int *z = *x;
	*z = 0; // points-to z: &u (exact)
}
// ptr_points_to heap:alloc:malloc@70:12: stack:cloning:u stack:cloning:v
// var_points_to cloning:z: stack:cloning:u stack:cloning:v
// context 1 var_points_to cloning:z: stack:cloning:u

/* A block gets its type from its use. */
struct pair { int *first, *second; };
void types(void)
{
	int u;
	void *z = malloc(sizeof(struct pair));
	struct pair *typed = z;
	typed->second = &u;
}
// ptr_points_to heap:types:malloc@92:12.second: stack:types:u

/* An object smaller than the copy cannot be its source. */
void sizes(int flag)
{
	int u, v;
	int *small = &u;
	struct pair large = {&v, &v}, copy;
	memcpy(&copy, flag ? (void *)&small : (void *)&large, sizeof copy);
}
// ptr_points_to stack:sizes:copy.first: stack:sizes:v

int main(void)
{
	sites();
	fields();
	arrays(rand() % 2);
	contexts();
	cloning();
	types();
	sizes(0);
	return 0;
}
