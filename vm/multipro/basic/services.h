/* BASIC's services: X(name, signature, meaning). Each is the function basic_do_NAME, and images
 * call it basic_NAME. A result comes first, and a store that the service works on comes last. */
#ifndef VM_MULTIPRO_BASIC_SERVICES_H
#define VM_MULTIPRO_BASIC_SERVICES_H

#include "vm/multipro/basic/basic.h"
#include "vm/multipro/services.h"

/* clang-format off */
#define BASIC_SERVICES(X) \
/* task.c */ \
X(run,        "i",      "RB: start at a line; with bit 15 keep the variables, with bit 14 continue.") \
X(kill,       "",       "KB: interrupt the program.") \
X(rerun,      "n",      "RUN, or with 1 XEQ: all but the jump to the start.") \
X(stop,       "",       "STOP.") \
/* errors.c */ \
X(onerror,    "i",      "Send errors to a step, or with 0 let them stop the program.") \
X(fail,       "n",      "Raise an error.") \
X(err,        "S",      "ERR$.") \
/* loops.c */ \
X(for,        "6ffi",   "Open a loop on a variable, with a limit, a step and its body's step. Fails if it is over already.") \
X(next,       "6",      "Step the variable's loop, and go to its body unless it is over.") \
X(next_any,   "",       "The same for the innermost loop.") \
X(end_loop,   "",       "Close the innermost loop.") \
/* variables.c */ \
X(clear,      "",       "CLEAR.") \
X(dim,        "8f",     "DIM with one subscript.") \
X(dim_grid,   "8ff",    "DIM with two.") \
X(presume,    "8nn",    "Give an array that has no size so many rows and columns, or with 0 columns that length.") \
X(fre,        "F",      "FRE.") \
X(read_number, "Fs",    "READ a number.") \
X(read_text,  "Ss",     "READ a string.") \
X(restore,    "i",      "Go on reading at an offset in the data.") \
X(bget,       "Ffu",    "BGET.") \
X(bsave,      "ffu",    "BSAVE.") \
X(peek,       "Ffh",    "PEEK.") \
X(poke,       "ffh",    "POKE.") \
/* numbers.c */ \
X(power,      "Fff",    "The operator ^.") \
X(atn,        "Ff",     "ATN.") \
X(cos,        "Ff",     "COS.") \
X(exp,        "Ff",     "EXP.") \
X(ln,         "Ff",     "LN.") \
X(log,        "Ff",     "LOG, to base 10.") \
X(sgn,        "Ff",     "SGN.") \
X(sin,        "Ff",     "SIN.") \
X(sqr,        "Ff",     "SQR.") \
X(tan,        "Ff",     "TAN.") \
X(rnd,        "Ff",     "RND.") \
X(randomize,  "f",      "Seed RND with a number, or with 0 from the calendar.") \
/* strings.c */ \
X(copy,       "Ss",     "Assign a string.") \
X(join,       "Sss",    "Join two strings.") \
X(compare,    "Iss",    "Give a number below, at or above 0, as one string is to another.") \
X(asc,        "Fs",     "ASC.") \
X(chr,        "Sf",     "CHR$.") \
X(day,        "S",      "DAY$.") \
X(hex,        "Sf",     "HEX$.") \
X(instr,      "Ffss",   "INSTR.") \
X(left,       "Ssf",    "LEFT$.") \
X(len,        "Fs",     "LEN.") \
X(mid,        "Ssff",   "MID$.") \
X(num,        "Sf",     "NUM$.") \
X(right,      "Ssf",    "RIGHT$.") \
X(space,      "Sf",     "SPACE$.") \
X(string,     "Sff",    "STRING$.") \
X(time,       "S",      "TIME$.") \
X(val,        "Fs",     "VAL.") \
/* screen.c */ \
X(print_text, "s",      "Print a string.") \
X(print_number, "f",    "Print a number.") \
X(print_zone, "",       "Go to the next print zone.") \
X(tab,        "f",      "TAB.") \
X(column,     "F",      "The function POS.") \
X(pos,        "ff",     "The statement POS.") \
X(cls,        "",       "CLS.") \
X(cln,        "",       "CLN.") \
X(col,        "fff",    "COL.") \
X(cup,        "f",      "CUP.") \
X(cdw,        "f",      "CDW.") \
X(crt,        "f",      "CRT.") \
X(clf,        "f",      "CLF.") \
X(sleep,      "",       "SLEEP.") \
X(awake,      "f",      "AWAKE.") \
X(block,      "",       "BLOCK.") \
X(bunlock,    "",       "BUNLOCK.") \
X(slstat,     "F",      "SLSTAT.") \
/* keyboard.c */ \
X(input_number, "Fn",   "Wait for a number of an INPUT.") \
X(input_text, "Sn",     "Wait for a string of an INPUT.") \
X(input_line, "S",      "INPUT LINE.") \
X(inkey,      "S",      "INKEY$.") \
X(bon,        "",       "BON.") \
X(boff,       "",       "BOFF.") \
/* packets.c */ \
X(mget,       "Ff",     "MGET.") \
X(mproc,      "Fh",     "MPROC.") \
/* links.c */ \
X(open,       "ff",     "OPEN.") \
X(close,      "",       "CLOSE.") \
X(bfclr,      "",       "BFCLR.") \
X(send,       "s",      "SEND.") \
X(sdlrc,      "s",      "SDLRC.") \
X(rec,        "S",      "REC.") \
X(get_text,   "Sf",     "GET$.") \
X(eof,        "F",      "EOF.") \
X(loc,        "F",      "LOC.") \
X(esend,      "s",      "ESEND.") \
X(echk,       "F",      "ECHK.") \
X(erec,       "S",      "EREC.") \
/* panel.c */ \
X(pm0,        "Ss",     "PM0$.") \
X(pm1,        "Ss",     "PM1$.") \
X(pm2,        "Ss",     "PM2$.") \
X(inlogic,    "sf",     "INLOGIC.") \
X(inint,      "sf",     "ININT.") \
X(infloat,    "sf",     "INFLOAT.") \
X(inquit,     "",       "INQUIT.") \
X(inchk,      "F",      "INCHK.") \
X(inget,      "F",      "INGET.") \
/* parameters.c */ \
X(parm,       "Ffh",    "PARM.") \
X(setpar,     "ffh",    "SETPAR.") \
X(fpar,       "Ffh",    "FPAR.") \
X(fset,       "ffh",    "FSET.") \
X(rdump,      "fh",     "RDUMP.") \
/* files.c */ \
X(dba,        "fff",    "DBA.") \
X(get,        "ffh",    "GET.") \
X(put,        "ffh",    "PUT.") \
X(find,       "ffffff", "FIND.") \
X(dbc,        "ffh",    "DBC.") \
X(dset,       "fffh",   "DSET.") \
X(dparm,      "Fffh",   "DPARM.") \
X(fst,        "Ff",     "FST.") \
X(dbe,        "Ff",     "DBE.") \
X(dbf,        "Ff",     "DBF.") \
X(dbl,        "Ff",     "DBL.") \
X(dbr,        "Ff",     "DBR.") \
/* programs.c */ \
X(exf,        "f",      "EXF.") \
X(exb,        "f",      "EXB.") \
X(spb,        "f",      "SPB.") \
X(ssp,        "",       "SSP.") \
X(cph,        "",       "CPH.") \
X(checkpoint, "n",      "Hold the foreground before program * 256 + step, if SPB or SSP asks for that.") \
X(pdata,      "Fffs",   "PDATA.") \
X(popcode,    "Sffs",   "POPCODE.")
/* clang-format on */

#define BASIC_SERVICE(name) vm_result basic_do_##name(vm *machine, const uint16_t *arguments)
#define BASIC_DECLARE_SERVICE(name, signature, meaning) BASIC_SERVICE(name);
BASIC_SERVICES(BASIC_DECLARE_SERVICE)

/* Gives a service's result, which is its first argument. */
static inline vm_result give_number(vm *machine, const uint16_t *arguments, int32_t value) {
    REAL(0) = (float)value;
    return VM_NEXT;
}

static inline vm_result give_text(vm *machine, const uint16_t *arguments, vm_text text) {
    vm_write_text(machine, arguments[0], 0, 0, text);
    return VM_NEXT;
}

#endif
