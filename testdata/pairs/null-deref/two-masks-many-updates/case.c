/* A bit is cleared for each missing part, in one of two masks; the use tests both masks at once. */
#include <stddef.h>

enum { TITLE = 1, AUTHOR = 2, YEAR = 4, PRICE = 8 };

struct book {
	const int *title, *author, *year, *price;
};

int row_width(const struct book *b, unsigned wanted, unsigned allowed, int compact)
{
	int width = 0;

	if (compact) {
		if (b->title == NULL)
			allowed &= ~TITLE;
		if (b->author == NULL)
			allowed &= ~AUTHOR;
		if (b->year == NULL)
			allowed &= ~YEAR;
		if (b->price == NULL)
			allowed &= ~PRICE;
	} else {
		if (b->title == NULL)
			wanted &= ~TITLE;
		if (b->author == NULL)
			wanted &= ~AUTHOR;
		if (b->year == NULL)
			wanted &= ~YEAR;
		if (b->price == NULL)
#ifdef BUG
			wanted &= ~YEAR;
#else
			wanted &= ~PRICE;
#endif
	}
	if (wanted & allowed & TITLE)
		width += *b->title;
	if (wanted & allowed & AUTHOR)
		width += *b->author;
	if (wanted & allowed & YEAR)
		width += *b->year;
	if (wanted & allowed & PRICE)
		width += *b->price; // bug
	return width;
}
