//! The solver against exact solutions.

mod faint;
mod interface;
mod limits;
mod manufactured;
mod rough;
mod support;
