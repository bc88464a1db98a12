/* What can be told of a run from its options. */
#pragma once

static inline double time_of_frame(double end_time, double frames, int frame) {
  return frame == frames ? end_time : end_time * frame / frames;
}
