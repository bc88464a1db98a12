"""The portable plugin, which has the part of plugin/filters on top of the package strata."""
