//! The checked-in schemas are those of the types.

use crate::support::{Desk, ROOT};

/// Run with `UPDATE_SCHEMAS=1` to write them anew.
#[test]
fn the_schemas_are_current() {
    for kind in ["instance", "result", "schedule"] {
        let (path, schema) = (format!("{ROOT}/schemas/{kind}.schema.json"), Desk::new().text(&["schema", kind]));
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            std::fs::write(&path, &schema).unwrap();
        }
        let is_current = std::fs::read_to_string(&path).is_ok_and(|text| text == schema);
        assert!(is_current, "{path} is out of date; run the tests with UPDATE_SCHEMAS=1");
    }
}
