//! Problem files in, text and JSON out, for premas.
