#pragma once

#include <string>

// Gives the bytes to each of our own parsers, and returns how many accept them. Refusing them with an Error or a
// Failure is right; any other exception escapes.
int feed_readers(const std::string& bytes);

// A model file with its length and checksum put right, so that the reader goes on to its body.
std::string resealed(std::string bytes);
