/* A gas carburizing furnace: plausible, and not calibrated against any real one. */
#ifndef IO_BRIDGE_SIM_FURNACE_H
#define IO_BRIDGE_SIM_FURNACE_H

#include "io_bridge/sim/stepper.h"

enum {
    FURNACE_HEAT,        /* drive: 0 to 100 % */
    FURNACE_GAS,         /* drive: 100 % is all enriching gas, -100 % all dilution air */
    FURNACE_TEMPERATURE, /* °F */
    FURNACE_CARBON,      /* %C */
    FURNACE_PROBE,       /* mV */
    FURNACE_DEW_POINT    /* °F */
};

/* The caller sets the members up to `clock`, and leaves the rest zero. */
typedef struct furnace {
    double temperature;        /* °F */
    double carbon;             /* %C, above 0 */
    double ambient;            /* °F */
    double heating_rate;       /* °F an hour, cold and at full heat */
    double heater_temperature; /* °F: the heaters give less as the chamber nears it */
    double carrier_carbon;     /* %C with neither gas nor air */
    double richest_carbon;     /* %C under full gas */
    double process_factor;
    detent_time heater_lag;
    detent_time cooling_time;
    detent_time gas_lag;
    detent_time carbon_time;

    stepper clock;
    double heat; /* 0 to 1, as it reaches the chamber */
    double gas;  /* -1 to 1, likewise */
    double heater_share;
    double cooling_share;
    double gas_share;
    double carbon_share;
    double alloy_term; /* 29 PF + 400 */
    double dew_term;   /* the part of the dew point's divisor that depends only on that */
} furnace;

detent_driver furnace_start(furnace *model, detent_time now);

#endif
