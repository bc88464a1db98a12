// Reads the library's meshes and drawings, with their regions and named lines as cell arrays.
#pragma once

#include <vtkUnstructuredGridAlgorithm.h>

#include <string>

#include "StrataFiltersModule.h"

class STRATAFILTERS_EXPORT vtkStrataMeshReader : public vtkUnstructuredGridAlgorithm {
 public:
  static vtkStrataMeshReader *New();
  vtkTypeMacro(vtkStrataMeshReader, vtkUnstructuredGridAlgorithm);

  vtkSetStdStringFromCharMacro(FileName);
  int CanReadFile(const char *path);

 protected:
  vtkStrataMeshReader() { SetNumberOfInputPorts(0); }

  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *outputs) override;

 private:
  std::string FileName;
};
