/* Docking fails only for a panel that is docked already or that encloses the frame; a new panel is neither. */
#include <stdlib.h>

struct frame { struct panel *inside, *content; struct frame *beside; int dirty, width, height, depth, shown;
	void (*on_empty)(void *); void *user; int x, y, scroll_x, scroll_y, focus, margin[4], border[4], padding[4]; };
struct panel { struct frame *host, *frames; int drawn; };

static int panel_erase(struct panel *p)
{
	int status = 0;

	if (!p->drawn)
		return 0;
	for (struct frame *f = p->frames; f; f = f->beside) {
		if (f->shown > 1)
			status = -1;
		else if (f->dirty)
			f->shown = f->dirty = 0;
	}
	if (status == 0)
		p->drawn = 0;
	return status;
}

static void frame_empty(struct frame *f)
{
	if (f->on_empty)
		f->on_empty(f->user);
	f->on_empty = NULL;
	f->user = f->content = NULL;
	f->x = f->y = f->scroll_x = f->scroll_y = f->focus = 0;
	f->width = f->height = f->depth = f->dirty = 0;
}

int frame_dock(struct frame *f, struct panel *p)
{
	struct panel *top;

	if (f->content == p)
		return 0;
	frame_empty(f);
	if (p->host)
		return -2;
	if ((top = f->inside) != NULL) {
		while (top->host && top->host->inside)
			top = top->host->inside;
		if (top == p)
			return -2;
	}
	if (panel_erase(p) != 0)
		return -3;
	p->host = f;
	f->content = p;
	f->dirty = 1;
	f->width = f->height = -1;
	f->depth = top ? 1 : 0;
	for (int i = 0; i < 4; i++) {
		if (f->margin[i] < f->border[i])
			f->margin[i] = f->border[i];
		if (f->margin[i] > 2 * f->padding[i] + 8)
			f->padding[i] = f->margin[i] / 2;
		f->border[i] += f->padding[i] > 4;
	}
	return 0;
}

int frame_split(struct frame *f, int parts)
{
	struct panel *p = malloc(sizeof *p);

	if (p == NULL)
		return -1;
	p->host = p->frames = NULL;
	p->drawn = 0;
	if (parts < 2) {
#ifndef BUG
		free(p);
#endif
		return -1; // bug
	}
	return frame_dock(f, p);
}
