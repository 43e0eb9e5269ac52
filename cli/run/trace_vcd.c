/* A trace for waveform viewers: a value change dump (IEEE 1364), with GTKWave's strings. */
#include "cli/run/trace.h"

static const struct {
    const char *kind;
    uint32_t bits;
} variables[] = {
    [DETENT_BOOL] = {"wire", 1},      [DETENT_INT16] = {"integer", 16},
    [DETENT_INT32] = {"integer", 32}, [DETENT_FLOAT] = {"real", 64},
    [DETENT_TEXT] = {"string", 1},    [DETENT_NAME] = {"string", 1},
};

static bool is_graphic(char character) {
    return character > ' ' && character <= '~';
}

/* A column's number, in base 26. Letters cannot be mistaken for a keyword or a time. */
static void put_code(const trace *self, const trace_column *column) {
    size_t number = (size_t)(column - self->columns.items);
    do {
        fputc('A' + (int)(number % 26), self->stream);
        number /= 26;
    } while (number > 0);
}

static void write_heading(const trace *self) {
    fputs("$version detent " DETENT_VERSION " $end\n$timescale 1 us $end\n"
          "$scope module controller $end\n",
          self->stream);
    FOR_EACH (const trace_column, column, self->columns) {
        const char *const name = column->subject.name;
        fprintf(self->stream, "$var %s %lu ", variables[column->subject.type].kind,
                (unsigned long)variables[column->subject.type].bits);
        put_code(self, column);
        fputs(name[0] == '$' ? " _" : " ", self->stream);
        for (const char *at = name; *at != '\0'; at++) {
            fputc(is_graphic(*at) ? *at : '_', self->stream);
        }
        fputs(" $end\n", self->stream);
    }
    fputs("$upscope $end\n$enddefinitions $end\n", self->stream);
}

static void put_word(FILE *stream, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        if (is_graphic(text[i]) && text[i] != '\\') {
            fputc(text[i], stream);
        } else {
            fprintf(stream, "\\%03o", (uint8_t)text[i]);
        }
    }
}

/* Without leading zeros, which readers supply. */
static void put_bits(FILE *stream, uint32_t word, uint32_t bits) {
    while (bits > 1 && (word >> (bits - 1) & 1) == 0) {
        bits--;
    }
    while (bits-- > 0) {
        fputc((word >> bits & 1) != 0 ? '1' : '0', stream);
    }
}

static void put_value(FILE *stream, const trace_column *column) {
    const detent_value *const value = &column->value;
    if (value->type == DETENT_BOOL) {
        fputc(value->integer != 0 ? '1' : '0', stream);
        return;
    }
    if (value->type == DETENT_FLOAT) {
        fprintf(stream, "r%s", column->digits.text);
    } else if (is_text_type(value->type)) {
        fputc('s', stream);
        put_word(stream, value->text, value->length);
    } else {
        fputc('b', stream);
        put_bits(stream, (uint32_t)value->integer, variables[value->type].bits);
    }
    fputc(' ', stream);
}

static void write_record(const trace *self, detent_time now) {
    const bool first = self->written_at < 0;
    if (now != self->written_at) {
        fprintf(self->stream, "#%lld\n%s", (long long)now, first ? "$dumpvars\n" : "");
    }
    FOR_EACH (const trace_column, column, self->columns) {
        if (column->changed) {
            put_value(self->stream, column);
            put_code(self, column);
            fputc('\n', self->stream);
        }
    }
    fputs(first ? "$end\n" : "", self->stream);
}

const trace_format vcd_format = {".vcd", write_heading, write_record};
