#include "vtkc/files.h"

#include <vtkCellArray.h>
#include <vtkDataArraySelection.h>
#include <vtkDataSetAttributes.h>
#include <vtkGenericDataObjectReader.h>
#include <vtkIOSSReader.h>
#include <vtkLogger.h>
#include <vtkMultiBlockDataSet.h>
#include <vtkOBJReader.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>
#include <vtkPLYReader.h>
#include <vtkPolyData.h>
#include <vtkSTLReader.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLGenericDataObjectReader.h>
#include <vtkXMLPolyDataReader.h>
#include <vtkXMLUnstructuredGridReader.h>
#include <vtkXMLUnstructuredGridWriter.h>
#include <vtk_utf8.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <iterator>
#include <string>
#include <type_traits>

#include "vtkc/guard.hpp"
#include "vtkc/read.h"

namespace {

// Base64 keeps a file well-formed XML for any parser, but takes several times as long as the solve.
constexpr ptrdiff_t MAX_ENCODED_POINTS = 100000;

// Readers report a damaged file only here, and often go on to deliver a part of it.
class ErrorCapture : public vtkOutputWindow {
 public:
  static ErrorCapture *New() { VTK_STANDARD_NEW_BODY(ErrorCapture); }
  const std::string &message() const { return first; }

  void listen() {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    SetInstance(this);
  }

  // VTK puts its source line, and mostly the address of an object, before the message.
  void DisplayText(const char *text) override {
    if (!first.empty()) return;
    first = text;
    first.erase(0, first.find('\n') + 1);
    if (first.rfind("vtk", 0) == 0 && first.find("): ") != std::string::npos)
      first.erase(0, first.find("): ") + 3);
    first.erase(std::min({first.find('\n'), first.find(" for file: "), first.size()}));
    if (first.rfind("STLReader", 0) == 0) first.erase(0, first.rfind(" at line ") + 1);
  }

 private:
  std::string first;
};

template <class Reader>
vtkSmartPointer<vtkDataObject> read_with(const char *path) {
  const vtkNew<Reader> reader;
  reader->SetFileName(path);
  if constexpr (std::is_base_of_v<vtkDataReader, Reader>) {
    reader->ReadAllScalarsOn();
    reader->ReadAllVectorsOn();
    reader->ReadAllTensorsOn();
    reader->ReadAllFieldsOn();
  }
  if constexpr (std::is_same_v<vtkPLYReader, Reader>) reader->SetDuplicatePointsForFaceTexture(false);
  reader->Update();
  return reader->GetOutputDataObject(0);
}

// Read in one go, the pieces of a file would make a single grid with a slit along each seam.
template <class Reader>
vtkSmartPointer<vtkDataObject> read_pieces(const char *path) {
  const vtkNew<Reader> reader;
  if (!reader->CanReadFile(path)) return read_with<vtkXMLGenericDataObjectReader>(path);
  reader->SetFileName(path);
  reader->UpdateInformation();
  const int count = static_cast<int>(reader->GetNumberOfPieces());
  if (count < 2) return reader->Update(), reader->GetOutputDataObject(0);
  const vtkNew<vtkMultiBlockDataSet> pieces;
  for (int i = 0; i < count; i++) {
    reader->UpdatePiece(i, count, 0);
    const auto piece = vtk::TakeSmartPointer(reader->GetOutput()->NewInstance());
    piece->DeepCopy(reader->GetOutput());
    pieces->SetBlock(i, piece);
  }
  pieces->GetFieldData()->ShallowCopy(reader->GetOutput()->GetFieldData());
  return pieces.Get();
}

// ParaView's own reader, so that the names are the same there. The mesh is the one at rest.
vtkSmartPointer<vtkDataObject> read_exodus(const char *path) {
  const vtkNew<vtkIOSSReader> reader;
  reader->SetFileName(path);
  reader->SetDatabaseTypeOverride("exodus");
  reader->SetScanForRelatedFiles(false);
  reader->SetApplyDisplacements(false);
  reader->UpdateInformation();
  reader->GetSideSetSelection()->EnableAllArrays();
  reader->GetNodeSetSelection()->EnableAllArrays();
  reader->Update();
  return reader->GetOutputDataObject(0);
}

constexpr struct {
  const char *extension;
  vtkSmartPointer<vtkDataObject> (*read)(const char *path);
} FORMATS[] = {{".vtk", read_with<vtkGenericDataObjectReader>},
               {".vtu", read_pieces<vtkXMLUnstructuredGridReader>},
               {".vtp", read_pieces<vtkXMLPolyDataReader>},
               {".vti", read_with<vtkXMLGenericDataObjectReader>},
               {".vtr", read_with<vtkXMLGenericDataObjectReader>},
               {".vts", read_with<vtkXMLGenericDataObjectReader>},
               {".vtm", read_with<vtkXMLGenericDataObjectReader>},
               {".stl", read_with<vtkSTLReader>},
               {".obj", read_with<vtkOBJReader>},
               {".ply", read_with<vtkPLYReader>},
               {".e", read_exodus},
               {".exo", read_exodus},
               {".ex2", read_exodus},
               {".exoii", read_exodus},
               {".g", read_exodus},
               {".gen", read_exodus}};

// VTK trusts a file's offsets, and would read out of bounds.
bool is_valid(vtkDataObject *object) {
  auto *blocks = vtkMultiBlockDataSet::SafeDownCast(object);
  for (unsigned i = 0; blocks && i < blocks->GetNumberOfBlocks(); i++)
    if (blocks->GetBlock(i) && !is_valid(blocks->GetBlock(i))) return false;
  if (auto *grid = vtkUnstructuredGrid::SafeDownCast(object); grid && grid->GetCells())
    return grid->GetCells()->IsValid() && grid->GetCellTypesArray() &&
           grid->GetCellTypesArray()->GetNumberOfValues() == grid->GetCells()->GetNumberOfCells();
  if (auto *poly = vtkPolyData::SafeDownCast(object))
    return poly->GetVerts()->IsValid() && poly->GetLines()->IsValid() && poly->GetPolys()->IsValid() &&
           poly->GetStrips()->IsValid();
  return object != nullptr;
}

// XML cannot hold most control characters, nor bytes that are not UTF-8.
std::string escaped(const std::string &name) {
  std::string valid, text;
  utf8::replace_invalid(name.begin(), name.end(), std::back_inserter(valid));
  for (const char c : valid) {
    if (std::strchr("&<>\"\t\n\r", c))
      text += "&#" + std::to_string(c) + ";";
    else
      text += c >= 0 && c < ' ' ? '?' : c;
  }
  return text;
}

// VTK's writer puts the names of arrays and their components into its XML as they are.
void escape_names(vtkFieldData *arrays) {
  for (int i = 0; i < arrays->GetNumberOfArrays(); i++) {
    vtkAbstractArray *array = arrays->GetAbstractArray(i);
    array->SetName(escaped(array->GetName()).c_str());
    for (int k = 0; k < array->GetNumberOfComponents(); k++)
      if (array->GetComponentName(k)) array->SetComponentName(k, escaped(array->GetComponentName(k)).c_str());
  }
}

}  // namespace

const char *vtkc_extension(int index) {
  return index < static_cast<int>(std::size(FORMATS)) ? FORMATS[index].extension : nullptr;
}

bool vtkc_is_exodus(int format) { return FORMATS[format].read == read_exodus; }

vtkDataObject *vtkc_read(int format, const char *path, char *cause, size_t size) {
  (void)std::snprintf(cause, size, "it is damaged, or too large for the memory");
  return guarded([=]() -> vtkDataObject * {
    const vtkNew<ErrorCapture> errors;
    errors->listen();
    const auto object = FORMATS[format].read(path);
    if (errors->message().empty()) return is_valid(object) ? handed_over(object) : nullptr;
    (void)std::snprintf(cause, size, "%s", errors->message().c_str());
    return nullptr;
  });
}

bool vtkc_write_grid(vtkDataObject *grid, const char *path) {
  int cause = ENOMEM;
  const bool written = guarded([&] {
    const vtkNew<ErrorCapture> errors;
    errors->listen();
    const vtkNew<vtkFieldData> field;  // these arrays may be the input's own
    field->DeepCopy(grid->GetFieldData());
    grid->SetFieldData(field);
    for (const int place : {VTKC_POINTS, VTKC_CELLS, VTKC_FIELD})
      escape_names(grid->GetAttributesAsFieldData(place));
    const vtkNew<vtkXMLUnstructuredGridWriter> writer;
    writer->SetInputData(grid);
    writer->SetFileName(path);
    writer->SetHeaderTypeToUInt64();
    writer->SetCompressorTypeToNone();
    writer->SetEncodeAppendedData(vtkc_count(grid, VTKC_POINTS) <= MAX_ENCODED_POINTS);
    errno = 0;
    const bool done = writer->Write() && !writer->GetErrorCode() && errors->message().empty();
    cause = errno ? errno : EIO;
    return done;
  });
  errno = cause;
  return written;
}
