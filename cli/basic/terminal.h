/* BASIC's terminal: its state, and what its files call in one another. The terminal keeps the
 * programs as text. To change one, or to obey a line, it assembles them all again and revises the
 * running instrument. */
#ifndef CLI_BASIC_TERMINAL_H
#define CLI_BASIC_TERMINAL_H

#include "cli/basic/keyboard.h"
#include "cli/instrument.h"

enum { LINE_NUMBERS = 10000, LOGIC_NUMBERS = 251, LOGIC_STEPS = 24, LONGEST_TYPED_LINE = 4096 };

typedef struct listing {
    const char *lines[LINE_NUMBERS]; /* what follows each number, or NULL */
    /* The unnumbered lines of its file that came before each line, and lastly after them all. */
    const char *notes[LINE_NUMBERS + 1];
    const char *path; /* its file, or NULL */
    bool is_unsaved;
} listing;

typedef struct logic_editor {
    bool is_open;
    const char *steps[LOGIC_STEPS + 1];  /* `OP DE SR`, or NULL for a NOP */
    const char *programs[LOGIC_NUMBERS]; /* those that its SAVE has stored, as source */
    const char *path;                    /* where those were last written, or NULL */
    bool has_unstored_steps;
    bool has_unsaved_programs;
} logic_editor;

typedef struct typed_line {
    char text[LONGEST_TYPED_LINE + 1];
    uint32_t length;
    bool overflowed;
} typed_line;

typedef struct terminal {
    arena *memory;   /* lasts as long as the terminal */
    diagnostics log; /* its arena lasts for one command */
    keyboard keys;
    struct line_editor *editor; /* NULL without libedit or a terminal */
    typed_line draft;           /* the next command, as far as it has been typed */
    typed_line answer;          /* the same for INPUT */
    bool owes_prompt;
    bool is_leaving;
    bool has_failed; /* something could not be kept, or left safe */

    listing *program;
    logic_editor logic;
    inputs others; /* the logic programs and recipes that were given */

    instrument unit;
    arena revision; /* the present image and state, unless they are the first */
    uint32_t console;
    bool is_live; /* the plant is real, and its host keeps the time */
    detent_time clock_start;
    int32_t last_alarm; /* shown and not yet acknowledged */
    bool line_is_open;  /* the last thing written did not end its line */
    bool has_news;      /* the instrument has written something while a line was being typed */
} terminal;

/* ---- machine.c ---- */

bool machine_open(terminal *self);
void machine_close(terminal *self);

/* The tag `BASIC.terminal.NAME`. */
detent_value machine_ask(const detent_controller *controller, const char *name);
bool machine_is(const terminal *self, const char *flag);
bool machine_runs_basic(const terminal *self);

/* Runs the instrument up to the present, and waits until it or the keyboard needs attention. */
void machine_catch_up(terminal *self);
void machine_wait(terminal *self);

/* ---- programs.c ---- */

/* The programs as sources, with that immediate line and one more logic source; each may be "". */
inputs programs_gather(terminal *self, const char *immediate, const char *logic);

/* The same, assembled. */
const detent_image *programs_assemble(terminal *self, diagnostics *log, const char *immediate,
                                      const char *logic);

/* Puts the programs into the instrument, or says why not and changes nothing. */
bool programs_revise(terminal *self, const char *immediate);

/* ---- screen.c ---- */

/* A detent_listener whose context is the terminal. */
void screen_hear(void *context, const detent_event *event);
void screen_end_line(terminal *self);

/* Writes a line of the terminal's own, unless the instrument sleeps. */
void say(terminal *self, const char *format, ...) PRINTF_LIKE(2, 3);

/* Says `CODE: message`, and shows the place. */
void say_mistake(terminal *self, const char *code, const detent_diagnostic *mistake);

/* ---- typing.c ---- */

typedef enum typing {
    TYPING_GOES_ON,
    TYPING_DONE,
    TYPING_CANCELLED,
    TYPING_DISTURBED, /* the instrument needs the screen; the draft is kept */
    TYPING_ENDED      /* there will be no more */
} typing;

/* Reads a command into the draft, while the instrument runs. */
typing typing_read(terminal *self);

/* The next key of a command, or else why there is none. */
typing typing_next_key(terminal *self, int *key);

/* Gives the keys to BASIC until it stops. */
void typing_serve_program(terminal *self);

/* Makes the text the start of the next command. */
void typing_offer(terminal *self, const char *text);

/* ---- libedit.c, or without the library no_libedit.c ---- */

void editor_open(terminal *self);
void editor_close(terminal *self);
typing editor_read(terminal *self);

/* ---- listing.c ---- */

/* Reads digits and the blanks after them. Too great a number gives LINE_NUMBERS, and none 0. */
uint32_t take_number(const char **at);

/* The listing in a file, or NULL after reporting what is wrong with it. */
listing *listing_read(terminal *self, const detent_source *file);

/* ---- keeping.c ---- */

/* SAVE. `path` may be "". */
void keep_in_file(terminal *self, const char *path);

/* Each sees that what is about to be dropped is not lost, and returns false if it would be. */
bool keep_program(terminal *self);
bool keep_logic(terminal *self);

/* ---- commands.c and pedit.c ---- */

typedef struct terminal_command {
    const char *name;
    const char *operands; /* as the help shows them; "" if it takes none */
    const char *help;
    void (*obey)(terminal *self, const char *operands);
} terminal_command;

/* Returns false if the line begins with none of them. The table ends in a row of zeros. */
bool command_obey(terminal *self, const terminal_command *table, const char *line);
void command_help(terminal *self, const terminal_command *table);

void basic_obey(terminal *self, const char *line);
void pedit_obey(terminal *self, const char *line);

/* The editor's steps, as lines of source. */
const char *pedit_steps(terminal *self);

/* The programs that it has stored, as a source. */
const char *pedit_programs(terminal *self);

#endif
