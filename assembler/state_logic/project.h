/* An ECLiPS project as it is read: its words, names, tasks, states and statements. */
#ifndef ASSEMBLER_STATE_LOGIC_PROJECT_H
#define ASSEMBLER_STATE_LOGIC_PROJECT_H

#include "assembler/form_line.h"
#include "assembler/languages.h"
#include "vm/state_logic/records.h"

enum { LONGEST_NAME = 20, MOST_STATES = 254, MOST_WRITES = 32 };

/* What a word or sign means, or what sort of literal a token is. The order makes the ranges below.
 */
/* clang-format off */
typedef enum keyword {
    KEY_NONE, KEY_FILLER,
    KEY_IF, KEY_UNTIL, KEY_WAIT, KEY_FOR, KEY_READ,
    /* Verbs */
    KEY_ACTUATE, KEY_ADD, KEY_SUBTRACT, KEY_MULTIPLY, KEY_DIVIDE, KEY_GO, KEY_HALT, KEY_MAKE,
    KEY_PERFORM, KEY_SET_COMMPORT, KEY_START_PID, KEY_STOP_PID, KEY_SET_BIT, KEY_CLEAR_BIT,
    KEY_SUSPEND, KEY_RESUME, KEY_WRITE,
    /* Functions, as in slg_function */
    KEY_SIN, KEY_COS, KEY_TAN, KEY_ARCTAN, KEY_SQRT, KEY_EXP, KEY_LN,
    KEY_RANDOM, KEY_TEST_BIT,
    /* Operators, by precedence */
    KEY_POWER, KEY_MODULUS, KEY_TIMES, KEY_OVER, KEY_PLUS, KEY_MINUS, KEY_BITWISE_AND,
    KEY_BITWISE_OR,
    KEY_EQUAL, KEY_UNEQUAL, KEY_LESS, KEY_AT_MOST, KEY_GREATER, KEY_AT_LEAST, /* as ir_relation */
    KEY_NOT, KEY_AND, KEY_OR, KEY_OPEN, KEY_CLOSE,
    KEY_MONDAY, KEY_TUESDAY, KEY_WEDNESDAY, KEY_THURSDAY, KEY_FRIDAY, KEY_SATURDAY, KEY_SUNDAY,
    KEY_AM, KEY_PM, KEY_ON, KEY_OFF, KEY_SECONDS, KEY_FROM, KEY_WITH, KEY_STATE, KEY_TASK,
    KEY_INACTIVE, KEY_MAX_TIME, KEY_LAST_STATE,
    /* Literals; the last has been reported */
    KEY_INTEGER, KEY_REAL, KEY_TIME, KEY_STRING, KEY_CHARACTER, KEY_SPOILT,
    /* What ends a statement */
    KEY_PERIOD, KEY_STATE_HEAD, KEY_TASK_HEAD, KEY_END
} keyword;
/* clang-format on */

static inline bool is_between(keyword key, keyword first, keyword last) {
    return key >= first && key <= last;
}

/* ---- Names ---- */

/* The kinds of name, after those of slg_kind. */
enum { NAME_PORT = SLG_KIND_COUNT, NAME_LOOP, NAME_TASK, NAME_CLOCK, NAME_KIND_COUNT };

typedef struct symbol {
    const char *name;
    uint32_t kind;
    location where;
    bool retained;
    bool raw;      /* an analog point that is an integer */
    bool hidden;   /* it was not declared, and has no place among its kind */
    bool reserved; /* a clock or fault variable */
    bool implied;  /* it was not declared, and its kind is a guess ... */
    bool certain;  /* ... unless a use has settled it */
    bool used;
    bool assigned; /* or actuated */
    bool headline;
    uint32_t reach;      /* how many of its kind, from it on, a Perform uses ... */
    bool reach_assigned; /* ... and whether it may assign them */
    vm_cell initial;
    const struct node *initial_text;
    struct symbol *fault;       /* of a point's slot */
    struct symbol **parameters; /* of a loop */
    struct symbol *status;      /* of a loop */
    struct task *task;
    uint32_t number; /* of its record; or which clock variable it is */
    uint32_t home;   /* its register or store */
} symbol;

/* One spelling, in any letter case. It can be a keyword, a name and a state's name at once. */
typedef struct word {
    const char *spelling;
    keyword key;
    bool is_default; /* a keyword's own word, which cannot also be a name */
    bool names_state;
    bool unknown;        /* and reported */
    const char *implies; /* what an unknown word seems to be a synonym of; "" for a filler */
    symbol *symbol;
} word;

typedef struct token {
    word *word;  /* or NULL ... */
    keyword key; /* ... and then this says what it is */
    bool after_comma;
    vm_cell value;
    const char *text; /* as written; of a string, what is between the quotes */
    location where;
} token;

static inline keyword key_of(const token *it) {
    return it->word != NULL ? it->word->key : it->key;
}

/* ---- Statements ---- */

typedef enum value_type {
    TYPE_INTEGER,
    TYPE_REAL,
    TYPE_STRING,
    TYPE_CHARACTER,
    TYPE_DIGITAL,
    TYPE_TRUTH,
    TYPE_OTHER
} value_type;

typedef enum node_kind {
    NODE_CONSTANT, /* `value`, or `text` */
    NODE_NAME,     /* `symbol` */
    NODE_RANDOM,
    NODE_FUNCTION,   /* `key` of `left` */
    NODE_ARITHMETIC, /* `left` `key` `right` */
    NODE_ROUNDED,    /* `left` as an integer */
    NODE_MASK,       /* the bit that `left` numbers */
    NODE_BIT,        /* 1 if `left` has the bit `right`, and else 0 */
    /* Conditions */
    NODE_COMPARISON, /* `left` `key` `right` */
    NODE_NOT,
    NODE_AND,
    NODE_OR,
    NODE_POINT,    /* `symbol` is on */
    NODE_BITS,     /* `left` has a bit of `right` */
    NODE_TIMER,    /* the state is `left` ticks old */
    NODE_IN_STATE, /* the task `symbol` is in the state `value` */
    NODE_READ      /* the port `left` has given `right` a value */
} node_kind;

typedef struct node {
    node_kind kind;
    value_type type;
    keyword key;
    uint32_t depth;
    vm_cell value;
    const char *text;
    uint32_t length;
    symbol *symbol;
    const struct node *left;
    const struct node *right;
} node;

enum { MOST_ARGUMENTS = 8 };

typedef enum term_kind {
    TERM_ACTUATE, /* its first argument */
    TERM_ASSIGN,  /* the second to the first */
    TERM_SERVICE, /* with an argument for each letter of its signature */
    TERM_ONCE     /* the `count` terms that follow are done once in each visit */
} term_kind;

typedef struct term {
    term_kind kind;
    uint32_t count;
    const char *service;
    const node **arguments;
} term;

typedef VECTOR(term) term_list;

typedef struct statement {
    uint32_t line;
    const node *condition; /* or NULL */
    term_list terms;
    term_list meanwhile; /* done while the condition is false */
    uint32_t go;         /* a state's number, or VM_NONE */
} statement;

/* A state that another can lead to. */
typedef struct transition {
    struct task *task;
    uint32_t state;
} transition;

typedef struct named_state {
    const char *name;
    location where;
    uint32_t first_token; /* after its name */
    int32_t max_time;     /* in ticks, or 0 */
    uint32_t writes;
    uint32_t reads;
    bool reached;
    VECTOR(statement) statements;
    VECTOR(transition) transitions;
} named_state;

typedef struct task {
    symbol *symbol;
    bool starts_in_last_state;
    name_table state_numbers; /* from 1 */
    VECTOR(named_state) states;
    slg_task record;
} task;

typedef symbol *symbol_pointer;
typedef word *word_pointer;
typedef task *task_pointer;

typedef struct project {
    ir_program *ir;
    arena *memory;
    diagnostics *log;
    name_table word_numbers;
    VECTOR(word_pointer) words;
    VECTOR(symbol_pointer) symbols;
    VECTOR(token) tokens;
    VECTOR(task_pointer) tasks;
    symbol *console;
    symbol *any_fault;
    bool halts_on_error;
    bool uses_tables;
    bool modules[SLG_RACKS][SLG_SLOTS]; /* the slots that requests may go to */
} project;

/* ---- words.c ---- */

void eclips_learn_keywords(project *self);
word *eclips_word(project *self, const char *spelling);
symbol *eclips_add_symbol(project *self, const char *name, uint32_t kind, location where);

/* Each reports what keeps the spelling from being a name. The second then returns NULL. */
bool eclips_check_name(project *self, const char *name, location where);
symbol *eclips_declare(project *self, const char *name, uint32_t kind, location where);

/* What the word names, which may be a reserved variable that is only now first used; or NULL. */
symbol *eclips_symbol_of(project *self, word *name);
symbol *eclips_slot_fault(project *self, uint32_t rack, uint32_t slot);
value_type eclips_type_of(const symbol *name);

/* The head of the form line that declares it. */
extern const char *const eclips_kind_names[NAME_KIND_COUNT];

/* Whether the name is one of the spellings, which are parted by `|`. Underscores do not count. */
bool eclips_is_spelt(const char *name, const char *spellings);

/* ---- declarations.c ---- */

/* Reads the form lines of every file, and gives the number of each file's first line after them. */
void eclips_read_declarations(project *self, const source_file *files, size_t count,
                              uint32_t *first_lines);

/* ---- loops.c ---- */

/* Reads the keys of its line, once every file's names are known. */
void eclips_read_loop(project *self, symbol *loop, form_line *form, bool headline);

/* Gives a loop the parameters that it lacks. */
void eclips_complete_loop(project *self, symbol *loop);

/* The slg_loop_parameter that is so named, or VM_NONE. */
uint32_t eclips_loop_parameter(const char *name);

/* ---- The other stages, in their order ---- */

void eclips_scan(project *self, const text_file *file, uint32_t first_line);
void eclips_read_outline(project *self);
void eclips_guess_synonyms(project *self);
void eclips_read_statements(project *self);
void eclips_suggest_declarations(project *self);
void eclips_check(project *self);
void eclips_generate(project *self);

#endif
