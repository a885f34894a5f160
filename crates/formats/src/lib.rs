//! The files that qcdevol reads and writes.
