//! Dialects: whose reading of DFDL a schema was written for.

use crate::property::keywords::keywords;

keywords! {
    /// Whose reading of DFDL a schema was written for.
    Dialect {
        Lenient "lenient",
        Strict "strict",
        Daffodil "daffodil",
        Daffodil3 "daffodil3",
        Ibm "ibm",
    }
}
