use dcf_models::theorems::check_all;

#[test]
fn every_theorem_holds_and_every_control_fails() {
    let checks = check_all(1).unwrap();
    assert_eq!(checks.len(), 6);
    for mut check in checks {
        assert!(check.passed(), "{check:?}");
        assert!(check.deviation > 0.0, "a measurement has noise: {check:?}");
        check.control_deviation = check.deviation;
        assert!(!check.passed(), "a control that passes voids the check");
    }
}
