/* Sets the loss of a container that rehearses: by --lossy, or as high as --max-error allows. */
#ifndef LM_HOST_PIPELINE_AIM_LOSS_H
#define LM_HOST_PIPELINE_AIM_LOSS_H

#include "container/writer.h"
#include "measure/meter.h"

/* The writer must have all its rows. It keeps the rehearsal whose errors are returned. */
bool aim_loss(work *job, const convert_settings *settings, texture_writer *writer,
              row_source *source, const meter_request *measuring, measures *kept,
              host_error *error);

#endif
