/* Two structs hold the same arena pointer: one copy decides whether to allocate, the other whether to free. */
#include <stdlib.h>
#include <string.h>

struct arena { char bytes[64]; };
struct sheet { struct arena *arena; size_t width; };
struct importer { struct arena *arena; struct sheet *sheet; };

void importer_start(struct importer *imp, struct sheet *sheet, struct arena *arena)
{
	imp->arena = arena;
	imp->sheet = sheet;
	sheet->arena = arena;
	sheet->width = 0;
}

static char *cell_text(struct importer *imp, const char *raw)
{
	if (imp->arena)
		return strncpy(imp->arena->bytes, raw, sizeof imp->arena->bytes - 1);
	return strdup(raw);
}

int importer_cell(struct importer *imp, const char *raw)
{
	char *text = cell_text(imp, raw);

	if (text == NULL)
		return -1;
	imp->sheet->width += strlen(text);
#ifdef BUG
	if (text[0] == '=')
		return 1; // bug
#endif
	if (imp->sheet->arena == NULL)
		free(text);
	return 0;
}
