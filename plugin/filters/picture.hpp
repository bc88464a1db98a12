// What the window shows after Apply, Undo and Redo: the final phase and, the first time, the whole mesh
// in the active view.
//
// The plugin does not link Qt, so it learns of Apply from the undo stack, which gets an entry when an action
// in the window is complete. Scripts and states keep their own time and camera: they leave no entries but
// those of single changes, whose labels quote a proxy, as in "Changed 'Plane'".
#pragma once

#include <vtkSMRenderViewProxy.h>
#include <vtkSMSourceProxy.h>
#include <vtkWeakPointer.h>

class Picture {
 public:
  explicit Picture(vtkSMSourceProxy *solve);
  ~Picture();
  Picture(const Picture &) = delete;
  Picture &operator=(const Picture &) = delete;

 private:
  void AfterAction();
  void AfterUndoOrRedo();
  void ShowLater(int tries = 100);
  void Ring();
  void ShowNewView();

  vtkSMSourceProxy *Solve;
  vtkWeakPointer<vtkSMRenderViewProxy> NewView;  // until it has shown a mesh
  vtkWeakPointer<vtkObject> Clock;
  unsigned long ActionObserver = 0, UndoObserver = 0, ClockObserver = 0;
  int Tries = 0;
};
