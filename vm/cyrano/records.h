/* What a Cyrano image holds besides code: the agreement between the family and its front end.
 *
 * Chart n is task n, and channel n is point n. The channels, loops and event/reactions of a unit
 * are consecutive. The numbers in these enums are stored in images, so they may only be added to.
 */
#ifndef VM_CYRANO_RECORDS_H
#define VM_CYRANO_RECORDS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    CYRANO_CHANNELS = 16, /* on a unit */
    CYRANO_PORTS = 8,
    CYRANO_SERIAL_PORTS = 4,
    CYRANO_ARCNET_PORT = 4,
    CYRANO_KEYPAD_PORT = 5,
    CYRANO_LOCAL_PORT = 6,
    CYRANO_PEER_PORT = 7,
    CYRANO_NODES = 256,
    CYRANO_WIDEST_TEXT = 255,
    CYRANO_MOST_NUMBERED = 65534, /* charts, or units */
    CYRANO_NO_READING = -32768
};

/* Seconds. */
#define CYRANO_LONGEST_TIMER 4.611686e15F
#define CYRANO_LONGEST_PULSE 429496.7F
#define CYRANO_SHORTEST_PULSE 0.0005F
#define CYRANO_SHORTEST_SCAN 0.1F
#define CYRANO_LONGEST_SCAN 6553.5F

typedef enum cyrano_record_type {
    RECORD_CONTROLLER, /* exactly one */
    RECORD_CHART,
    RECORD_TIMER,
    RECORD_UNIT,
    RECORD_CHANNEL,
    RECORD_PID,
    RECORD_REACTION,
    RECORD_PORT /* only for those that the strategy may use */
} cyrano_record_type;

typedef struct controller_record {
    uint32_t address;
    uint32_t host_port;
    uint32_t powerup; /* tasks, or none */
    uint32_t interrupt;
    uint32_t source_crc;
    uint32_t guarded; /* whether the strategy checks its own code */
} controller_record;

typedef struct chart_record {
    uint32_t priority; /* whenever it starts */
} chart_record;

typedef struct timer_record {
    float seconds; /* at power-up */
    uint32_t retained;
} timer_record;

typedef struct unit_record {
    uint32_t port;
    uint32_t address;
    uint32_t watchdog; /* milliseconds, or 0 for none */
    uint32_t first_channel;
    uint32_t channel_count;
    uint32_t first_loop;
    uint32_t loop_count;
    uint32_t first_reaction;
    uint32_t reaction_count;
} unit_record;

typedef enum channel_kind {
    CHANNEL_DIGITAL_IN,
    CHANNEL_COUNTER,
    CHANNEL_QUADRATURE,
    CHANNEL_QUADRATURE_B, /* follows the one above */
    CHANNEL_FREQUENCY,
    CHANNEL_PERIOD,
    CHANNEL_ON_LATCH,
    CHANNEL_OFF_LATCH,
    CHANNEL_ON_PULSE,
    CHANNEL_OFF_PULSE,
    CHANNEL_ON_TOTALIZER,
    CHANNEL_OFF_TOTALIZER,
    CHANNEL_DIGITAL_OUT,
    CHANNEL_PROPORTIONED,
    CHANNEL_ANALOG_IN,
    CHANNEL_ANALOG_OUT,
    CHANNEL_KIND_COUNT
} channel_kind;

/* Sets of channel kinds. */
enum {
    KINDS_COUNTING = 1U << CHANNEL_COUNTER | 1U << CHANNEL_QUADRATURE,
    KINDS_LATCH = 1U << CHANNEL_ON_LATCH | 1U << CHANNEL_OFF_LATCH,
    KINDS_TOTALIZER = 1U << CHANNEL_ON_TOTALIZER | 1U << CHANNEL_OFF_TOTALIZER,
    KINDS_TIMING =
        KINDS_TOTALIZER | 1U << CHANNEL_PERIOD | 1U << CHANNEL_ON_PULSE | 1U << CHANNEL_OFF_PULSE,
    KINDS_DIGITAL_INPUT = (1U << CHANNEL_DIGITAL_OUT) - 1,
    KINDS_DIGITAL_OUTPUT = 1U << CHANNEL_DIGITAL_OUT | 1U << CHANNEL_PROPORTIONED,
    KINDS_DIGITAL = KINDS_DIGITAL_INPUT | KINDS_DIGITAL_OUTPUT,
    KINDS_ANALOG = 1U << CHANNEL_ANALOG_IN | 1U << CHANNEL_ANALOG_OUT,
    KINDS_OUTPUT = KINDS_DIGITAL_OUTPUT | 1U << CHANNEL_ANALOG_OUT,
    KINDS_LEVEL = 1U << CHANNEL_DIGITAL_IN | 1U << CHANNEL_DIGITAL_OUT,
    KINDS_REAL = KINDS_ANALOG | KINDS_TIMING | 1U << CHANNEL_PROPORTIONED
};

static inline bool cyrano_is_among(uint32_t kind, uint32_t kinds) {
    return (kinds >> kind & 1) != 0;
}

typedef struct channel_record {
    uint32_t unit;
    uint32_t number;
    uint32_t kind;
    float low; /* of an analog channel's range */
    float high;
    uint32_t switched; /* the point of a time-proportioned analog output; or none */
} channel_record;

/* What can be read of a channel. Those from FILTERED on are an analog input's. */
typedef enum channel_reading {
    READING_PRESENT, /* the level, latch, count, seconds, percentage or value, by its kind */
    READING_COMPLETE,
    READING_LATCH,
    READING_FILTERED,
    READING_PEAK,
    READING_LOWEST,
    READING_TOTAL,
    READING_ROOT,
    READING_FILTERED_ROOT,
    READING_AND_CLEAR = 16 /* added to any of them */
} channel_reading;

/* Otherwise the reading is an integer. */
static inline bool cyrano_reads_real(uint32_t kind, uint32_t reading) {
    return cyrano_is_among(kind, KINDS_REAL) && reading != READING_COMPLETE &&
           reading != READING_LATCH;
}

typedef struct pid_record {
    uint32_t input; /* channels; none if the strategy supplies it */
    uint32_t output;
    uint32_t setpoint_source; /* none unless a channel supplies it */
    float input_low;
    float input_high;
    float low; /* the clamps */
    float high;
    float setpoint;
    float rate; /* the greatest change of the output in a scan */
    float gain;
    float integral;
    float derivative;
    float scan; /* seconds */
    uint32_t manual;
    uint32_t tracking; /* whether the setpoint follows the input in manual mode */
    uint32_t filtered; /* whether it takes the filtered input */
} pid_record;

/* The controller keeps copies of those before PID_GAIN. */
typedef enum pid_item {
    PID_INPUT,
    PID_OUTPUT,
    PID_SETPOINT,
    PID_RATE,
    PID_GAIN,
    PID_INTEGRAL,
    PID_DERIVATIVE,
    PID_SCAN,
    PID_ITEM_COUNT
} pid_item;

typedef enum trigger_kind {
    TRIGGER_WATCHDOG,
    TRIGGER_MATCH,
    TRIGGER_AT_LEAST,
    TRIGGER_AT_MOST,
    TRIGGER_KIND_COUNT
} trigger_kind;

typedef enum response_kind {
    RESPONSE_NONE,
    RESPONSE_ENABLE_SCAN, /* the target is an event/reaction */
    RESPONSE_DISABLE_SCAN,
    RESPONSE_DISABLE_ALL,
    RESPONSE_SET_OUTPUTS,
    RESPONSE_ACTIVATE, /* a loop */
    RESPONSE_DEACTIVATE,
    RESPONSE_SETPOINT,
    RESPONSE_ON_PULSE, /* a channel, from here on */
    RESPONSE_OFF_PULSE,
    RESPONSE_START,
    RESPONSE_STOP,
    RESPONSE_CLEAR,
    RESPONSE_HOLD,
    RESPONSE_SET_ANALOG,
    RESPONSE_RAMP,
    RESPONSE_KIND_COUNT
} response_kind;

/* A pattern has the channels that must be on in its low half, and must be off in its high half. */
typedef struct reaction_record {
    uint32_t unit;
    uint32_t interrupts;
    uint32_t trigger;
    uint32_t subject; /* a channel, or none */
    uint32_t reading;
    float limit;
    uint32_t number; /* the limit of a reading that is an integer; or the pattern */
    uint32_t response;
    uint32_t target;
    uint32_t detail; /* the reading to hold, or the pattern to set */
    float value;
    float rate;
} reaction_record;

typedef enum event_flag {
    EVENT_LATCHED = 1,
    EVENT_SCANNED = 2,
    EVENT_INTERRUPTS = 4,
    EVENT_OCCURRING = 8,
    EVENT_SET = 16 /* added to one of them to set it, and not clear it */
} event_flag;

typedef struct port_record {
    uint32_t number;
    uint32_t received; /* stores */
    uint32_t unsent;   /* none unless the port sends whole messages */
} port_record;

/* ---- The choices that a service takes as its first argument ---- */

typedef enum chart_condition { CHART_STOPPED, CHART_RUNNING, CHART_SUSPENDED } chart_condition;
typedef enum channel_order { ORDER_CLEAR, ORDER_START, ORDER_STOP } channel_order;
typedef enum unit_write { WRITE_ALL, WRITE_ON, WRITE_OFF } unit_write;
typedef enum unit_detail { UNIT_ADDRESS, UNIT_PORT } unit_detail;
typedef enum stamp_form { STAMP_TIME, STAMP_US, STAMP_EUROPE, STAMP_PRINTED } stamp_form;
typedef enum frame_kind { FRAME_LINE, FRAME_OPTOMUX, FRAME_CRC, FRAME_NONE } frame_kind;

typedef enum analog_setting {
    SETTING_FILTER_WEIGHT,
    SETTING_GAIN,
    SETTING_OFFSET,
    SETTING_TOTALIZE_RATE
} analog_setting;

typedef enum clock_field {
    CLOCK_YEAR,
    CLOCK_MONTH,
    CLOCK_DAY,
    CLOCK_HOUR,
    CLOCK_MINUTE,
    CLOCK_SECOND,
    CLOCK_WEEKDAY
} clock_field;

typedef enum math_function {
    MATH_EXP,
    MATH_LOG,
    MATH_SQRT,
    MATH_SIN,
    MATH_COS,
    MATH_TAN,
    MATH_ASIN,
    MATH_ACOS,
    MATH_ATAN,
    MATH_SINH,
    MATH_COSH,
    MATH_TANH
} math_function;

typedef enum cyrano_member {
    MEMBER_CHART_STATE,
    MEMBER_TIMER,
    MEMBER_INTERNAL_LEVEL, /* these three by channel */
    MEMBER_INTERNAL_COUNT,
    MEMBER_INTERNAL_VALUE,
    MEMBER_COUNT,
    MEMBER_UNIT_ENABLED,
    MEMBER_UNIT_ONLINE,
    MEMBER_UNIT_POWERED,
    MEMBER_PID_SETPOINT,
    MEMBER_PID_MODE,
    MEMBER_EVENT_LATCH,
    MEMBER_RTS, /* these two by serial port */
    MEMBER_CTS,
    MEMBER_NODE,
    MEMBER_SOURCE,
    MEMBER_ERROR_CODE,
    MEMBER_ERROR_COUNT,
    MEMBER_DESTINATION /* by port */
} cyrano_member;

#endif
