/* The opcodes of Version 4 logic, and the operands that each takes. */
#ifndef ASSEMBLER_MULTIPRO_LOGIC_H
#define ASSEMBLER_MULTIPRO_LOGIC_H

typedef enum logic_destination {
    TO_NOTHING,
    TO_PARAMETER,
    TO_CONDITION,
    TO_OPPOSITE /* a condition that must not hold, unless it is UN */
} logic_destination;

/* Those from FROM_BIT on are checked when they are data. */
typedef enum logic_source {
    FROM_NOTHING,
    FROM_ANY,
    FROM_BIT,
    FROM_STEP,
    FROM_BANK,
    FROM_CLOCK,
    FROM_EXTERNAL
} logic_source;

/* X(mnemonic, destination, source) */
/* clang-format off */
#define LOGIC_OPCODES(X) \
    X(AD, PARAMETER, ANY)     X(AI, PARAMETER, EXTERNAL) X(AN, PARAMETER, ANY)     X(AV, PARAMETER, NOTHING) \
    X(BI, PARAMETER, BIT)     X(BN, OPPOSITE, STEP)      X(BR, CONDITION, STEP)    X(BS, CONDITION, BANK) \
    X(CB, PARAMETER, ANY)     X(CK, PARAMETER, CLOCK)    X(CO, PARAMETER, NOTHING) X(CP, PARAMETER, ANY) \
    X(DB, PARAMETER, STEP)    X(DE, PARAMETER, NOTHING)  X(DL, CONDITION, ANY)     X(DM, PARAMETER, ANY) \
    X(DS, NOTHING, ANY)       X(DV, PARAMETER, ANY)      X(EX, PARAMETER, ANY)     X(GN, OPPOSITE, ANY) \
    X(GS, CONDITION, ANY)     X(HP, CONDITION, ANY)      X(IN, PARAMETER, NOTHING) X(IR, PARAMETER, ANY) \
    X(IW, PARAMETER, ANY)     X(JN, OPPOSITE, ANY)       X(JP, CONDITION, ANY)     X(KB, CONDITION, NOTHING) \
    X(KI, CONDITION, NOTHING) X(MD, PARAMETER, ANY)      X(ML, PARAMETER, ANY)     X(NG, PARAMETER, NOTHING) \
    X(OR, PARAMETER, ANY)     X(PD, PARAMETER, NOTHING)  X(PS, NOTHING, NOTHING)   X(RB, CONDITION, ANY) \
    X(RD, PARAMETER, ANY)     X(RE, PARAMETER, BIT)      X(RL, PARAMETER, ANY)     X(RP, PARAMETER, ANY) \
    X(RR, PARAMETER, ANY)     X(RS, PARAMETER, ANY)      X(RU, CONDITION, ANY)     X(SC, CONDITION, NOTHING) \
    X(SD, PARAMETER, NOTHING) X(SE, PARAMETER, BIT)      X(SL, PARAMETER, ANY)     X(SP, PARAMETER, ANY) \
    X(SR, PARAMETER, ANY)     X(SS, NOTHING, NOTHING)    X(ST, PARAMETER, ANY)     X(SU, PARAMETER, ANY) \
    X(SY, NOTHING, NOTHING)   X(WR, PARAMETER, ANY)      X(XR, PARAMETER, ANY)
/* clang-format on */

#define LOGIC_NUMBER_OPCODE(mnemonic, destination, source) LOGIC_##mnemonic,
typedef enum logic_opcode { LOGIC_OPCODES(LOGIC_NUMBER_OPCODE) LOGIC_COUNT } logic_opcode;

typedef struct logic_shape {
    const char *mnemonic;
    logic_destination destination;
    logic_source source;
} logic_shape;

extern const logic_shape logic_shapes[LOGIC_COUNT];
extern const char *const logic_conditions[];

#endif
