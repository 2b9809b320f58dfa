//! `ik` and `fk`.

use serde_json::Value;

use crate::support::{Folder, mpirun, premas, premas_on, root};

const UR5: &str = "examples/robots/ur5.urdf";
const CIRCLE: &str = "examples/robots/circle.csv";
const POSE: &str = "--pose=0.4,0.2,0.3,1,0,0,0";
const PLANAR: &str = "joint,type,a,alpha_deg,d,theta_deg\nshoulder,revolute,1.0,0,0,0\nelbow,revolute,1.0,0,0,0";

fn joints(result: &Value) -> Vec<Vec<f64>> {
    let mid = |ball: &Value| ball["mid"].as_str().unwrap().parse().unwrap();
    let values = |solution: &Value| solution["joints"].as_array().unwrap().iter().map(mid).collect();
    result["solutions"].as_array().unwrap().iter().map(values).collect()
}

#[test]
fn a_short_arm_reaches_a_position_in_two_ways() {
    let found = joints(&premas_on(PLANAR, &["ik", "--pose=1,1,0", "--degrees", "--near=0,80", "--json"]).result());
    let rounded = Vec::from_iter(found.iter().flatten().map(|value| (value * 1e9).round() / 1e9));
    assert_eq!(rounded, [0.0, 90.0, 90.0, -90.0 + 360.0 * f64::from(rounded[3] > 0.0)]);
    assert!(joints(&premas_on(PLANAR, &["ik", "--pose=2,1,0", "--json"]).result()).is_empty());
}

#[test]
fn a_tolerance_widens_the_balls() {
    let radius = |flags: &[&str]| {
        let result = premas(&[&["ik", "examples/robots/ur5.csv", POSE, "--json"], flags].concat()).result();
        result["solutions"][0]["joints"][0]["rad"].as_str().unwrap().parse::<f64>().unwrap()
    };
    assert!(radius(&[]) < 1e-12 && (1e-7..1e-3).contains(&radius(&["--tolerance=1e-7"])));
}

#[test]
fn the_equations_have_the_same_solutions() {
    let system = premas(&["ik", "examples/robots/puma560.csv", POSE, "--equations"]).text();
    let solved = premas_on(&system, &["solve", "--real", "--json"]).result();
    let direct = premas(&["ik", "examples/robots/puma560.csv", POSE, "--json"]).result();
    assert_eq!([solved["solutions"].as_array().unwrap().len(), joints(&direct).len()], [8, 8]);
}

#[test]
fn a_path_is_the_same_on_ranks_and_from_a_checkpoint() {
    let (folder, words) = (Folder::new(), ["ik", UR5, "--path", CIRCLE]);
    let (checkpoint, plot) = (folder.path("checkpoint"), folder.path("path.svg"));
    let table = premas(&[&words[..], &["--checkpoint", &checkpoint, "--plot", &plot]].concat()).text();
    assert!(table.starts_with("pose,time,branch,shoulder_pan,") && folder.read("path.svg").contains("wrist_3"));
    assert_eq!(mpirun(3, &words).text(), table);
    assert_eq!(premas(&[&words[..], &["--checkpoint", &checkpoint, "--resume"]].concat()).text(), table);
}

#[test]
fn faults_are_named() {
    let (folder, urdf) = (Folder::new(), std::fs::read_to_string(root().join(UR5)).unwrap());
    premas(&["ik", UR5, "--pose=1,2"]).fails(2, "--pose");
    premas(&["ik", UR5, "--pose=0,0,0,0,0,0,0"]).fails(2, "quaternion");
    premas(&["ik", UR5, POSE, "--tip=hand"]).fails(2, "hand");
    premas(&["fk", UR5, "--joints=1,2"]).fails(2, "needs 6");
    premas(&["ik", "examples/robots/panda.csv", "--modified", POSE]).fails(2, "--at");
    premas_on(&urdf[..urdf.len() / 2], &["ik", POSE]).fails(2, "<stdin>");
    premas_on(&urdf.replacen("xyz=\"0", "xyz=\"${height}", 1), &["ik", POSE]).fails(2, "xacro");
    premas_on(&PLANAR.replace("1.0,0,0,0\ne", "one,0,0,0\ne"), &["ik", "--pose=1,1,0"]).fails(2, "one");
    let path = folder.write("path.csv", "x,y,z\n1,1,0\n1,,0\n");
    let output = folder.path("joints.csv");
    premas_on(PLANAR, &["ik", "--path", &path, "-o", &output]).fails(2, "path.csv:3");
    assert!(!std::path::Path::new(&output).exists());
}
