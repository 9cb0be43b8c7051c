#include <zlib.h>

static void aim(z_stream *stream, Bytef *in, Bytef *out)
{
	stream->next_in = in;
	stream->next_out = out;
	stream->avail_in = 4;
	stream->avail_out = 64;
}

void right_stream(void)
{
	Bytef in[4] = "abc", out[64];
	z_stream stream = { 0 };
	if (deflateInit(&stream, Z_BEST_SPEED) != Z_OK)
		return;
	aim(&stream, in, out);
	deflate(&stream, Z_FINISH);
	deflateEnd(&stream);
	deflateEnd(&stream); /* it has left the stream empty */
}

void wrong_stream(void)
{
	Bytef in[4] = "abc", out[64];
	z_stream stream = { 0 };
	if (inflateInit(&stream) != Z_OK)
		return;
	aim(&stream, in, out);
	if (inflate(&stream, Z_FINISH) != Z_STREAM_END)
		return; // want leak "inflateInit"
	inflateEnd(&stream);
}
