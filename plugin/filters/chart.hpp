// The chart of a history: its errors against the unknowns, or the quantities of frames against time.
#pragma once

#include <vtkSMProxy.h>

// Changes a ConvergenceChartView from one to the other as its history asks, unless the user has given the
// bottom axis another title.
void choose_axes(vtkSMProxy *view);
