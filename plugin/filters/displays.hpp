// Finding the displays of a solve, and their views.
#pragma once

#include <vtkSMProxy.h>

#include <cstring>
#include <vector>

constexpr const char *MESH_DISPLAY = "AdaptiveFEMRepresentation";
constexpr const char *HISTORY_DISPLAY = "ConvergenceRepresentation";
constexpr const char *CHART_VIEW = "ConvergenceChartView";

inline std::vector<vtkSMProxy *> consumers(vtkSMProxy *proxy, const char *name) {
  std::vector<vtkSMProxy *> found;
  for (unsigned i = 0; i < proxy->GetNumberOfConsumers(); i++) {
    vtkSMProxy *consumer = proxy->GetConsumerProxy(i);
    if (consumer && std::strcmp(consumer->GetXMLName(), name) == 0) found.push_back(consumer);
  }
  return found;
}
