//! Assembly languages as `const` byte arrays.
