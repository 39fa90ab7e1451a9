#ifndef MODELS_MIRA130_MODEL_H
#define MODELS_MIRA130_MODEL_H

#include "sim/board/model.h"

extern const mirasim_model MIRA130;

#endif
