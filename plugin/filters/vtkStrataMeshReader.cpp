#include "vtkStrataMeshReader.h"

#include <vtkDataObject.h>
#include <vtkObjectFactory.h>
#include <vtkSMProxyManager.h>
#include <vtkSMReaderFactory.h>

#include "bridge/output.h"

vtkStandardNewMacro(vtkStrataMeshReader);

// See xml/StrataMeshReader.xml. ParaView 5.11 calls no function of a plugin's when it loads it.
__attribute__((constructor)) static void add_reader_group() {
  if (vtkSMProxyManager::IsInitialized())
    vtkSMProxyManager::GetProxyManager()->GetReaderFactory()->AddGroup("first_readers");
}

int vtkStrataMeshReader::CanReadFile(const char *path) { return path && strata_domain_can_read(path); }

// A failure still returns 1, so that filters downstream drop their old data.
int vtkStrataMeshReader::RequestData(vtkInformation *, vtkInformationVector **,
                                     vtkInformationVector *outputs) {
  const auto warn = [](void *reader, const char *text) {
    vtkWarningWithObjectMacro(static_cast<vtkStrataMeshReader *>(reader), << text);
  };
  strata_error error;
  if (output_mesh_file(FileName.c_str(), vtkDataObject::GetData(outputs), warn, this, &error) != STRATA_OK)
    vtkErrorMacro(<< error.message);
  return 1;
}
