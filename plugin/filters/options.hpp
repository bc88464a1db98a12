// Between ParaView's properties and the core's text, in any locale.
#pragma once

#include <charconv>
#include <cstring>
#include <string>

inline std::string text_of_number(double value) {
  char text[32];
  return {text, std::to_chars(text, text + sizeof text, value, std::chars_format::general, 15).ptr};
}

inline double number_of_text(const char *text) {
  double value = std::strcmp(text, "on") == 0 ? 1 : 0;
  std::from_chars(text + (*text == '+'), text + std::strlen(text), value);
  return value;
}

template <class Handle>
std::string described(int (*describe)(const Handle *, char *, int), const Handle *handle) {
  std::string text(describe(handle, nullptr, 0), ' ');
  describe(handle, text.data(), static_cast<int>(text.size()) + 1);
  return text;
}
