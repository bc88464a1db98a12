/* What the data of a transient problem do in time: the programs `switches` and `signals` of its dynamics. */
#pragma once

#include "form/binder.h"

strata_status compile_signals(binder *b);
