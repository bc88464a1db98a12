// Keeps C++ exceptions away from callers in C.
#pragma once

// The result of `work`, or false or null if it throws, which VTK does when memory runs out.
template <class Work>
auto guarded(Work work) noexcept -> decltype(work()) {
  try {
    return work();
  } catch (...) {
    return {};
  }
}

// Passes a reference on to the caller, for vtkc_release.
template <class Pointer>
auto *handed_over(const Pointer &object) {
  object->Register(nullptr);
  return object.Get();
}
