#ifndef MODELS_MIRA030_MODEL_H
#define MODELS_MIRA030_MODEL_H

#include "sim/board/model.h"

extern const mirasim_model MIRA030;

#endif
