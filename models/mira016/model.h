#ifndef MODELS_MIRA016_MODEL_H
#define MODELS_MIRA016_MODEL_H

#include "sim/board/model.h"

extern const mirasim_model MIRA016;

#endif
