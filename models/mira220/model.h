#ifndef MODELS_MIRA220_MODEL_H
#define MODELS_MIRA220_MODEL_H

#include "sim/board/model.h"

extern const mirasim_model MIRA220_MONO, MIRA220_RGB, MIRA220_RGBIR;

#endif
