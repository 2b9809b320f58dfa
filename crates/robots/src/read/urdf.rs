//! The joints of a URDF file. No other file is opened, and no entity is expanded but XML's own.

use std::collections::HashSet;

use premas_algebra::Constant;
use premas_syntax::{Error, Source};
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

use super::numbers::Numbers;
use crate::constants::{approximate, normalised, whole};
use crate::frame::{Placement, Vector};
use crate::robot::{Joint, Kind, Mimic, Mobility, NO_LIMITS, Robot};

const XACRO: &str = "this is a xacro file: expand it first, with `xacro FILE > robot.urdf`";

struct Element<'a> {
    tag: BytesStart<'a>,
    at: usize,
    source: &'a Source,
}

/// A joint's element and its children.
struct Described<'a>(Element<'a>, Vec<Element<'a>>);

pub(super) fn read(source: &Source, numbers: &mut Numbers) -> Result<Robot, Error> {
    let (mut joints, mut names, mut children) = (Vec::new(), HashSet::new(), HashSet::new());
    for described in scan(source)? {
        let joint = described.joint(numbers)?;
        if !names.insert(joint.name.clone()) {
            return Err(described.0.fault(format!("two joints are named `{}`", joint.name)));
        } else if !children.insert(joint.child.clone()) {
            return Err(described
                .0
                .fault(format!("the link `{}` is the child of two joints, so this is no tree", joint.child)));
        }
        joints.push(joint);
    }
    Ok(Robot { joints })
}

/// The joints that stand directly in `robot`. Those of transmissions and controllers lie deeper.
fn scan(source: &Source) -> Result<Vec<Described<'_>>, Error> {
    let mut reader = quick_xml::Reader::from_str(source.text());
    (reader.config_mut().expand_empty_elements, reader.config_mut().allow_dangling_amp) = (true, true);
    let (mut joints, mut depth, mut is_in_joint) = (Vec::<Described>::new(), 0, false);
    loop {
        let at = reader.buffer_position() as usize;
        let event = reader
            .read_event()
            .map_err(|error| source.error_at(reader.error_position() as usize, format!("this is not XML: {error}")))?;
        match event {
            Event::Start(tag) => {
                let element = Element { tag, at, source };
                match (depth, element.tag.name().0) {
                    (_, name) if name.starts_with("xacro:") => return Err(element.fault(XACRO)),
                    (0, name) if name != "robot" => {
                        return Err(element.fault(format!("a URDF file starts with <robot>, and not <{name}>")));
                    }
                    (1, name) => {
                        is_in_joint = name == "joint";
                        joints.extend(is_in_joint.then(|| Described(element, Vec::new())));
                    }
                    (2, _) if is_in_joint => joints.last_mut().expect("a joint is open").1.push(element),
                    _ => {}
                }
                depth += 1;
            }
            Event::End(_) => depth -= 1,
            Event::Eof if depth > 0 => return Err(source.error_at(at, "the file ends before </robot>")),
            Event::Eof => return Ok(joints),
            _ => {}
        }
    }
}

impl Element<'_> {
    fn fault(&self, cause: impl Into<String>) -> Error {
        self.source.error_at(self.at, cause)
    }

    fn attribute(&self, key: &str) -> Result<Option<String>, Error> {
        let fault = |error: &dyn std::fmt::Display| self.fault(format!("cannot read `{key}`: {error}"));
        let Some(found) = self.tag.try_get_attribute(key).map_err(|error| fault(&error))? else { return Ok(None) };
        let value = found.normalized_value(XmlVersion::Implicit1_0).map_err(|error| fault(&error))?;
        if value.contains("${") || value.contains("$(") {
            Err(self.fault(XACRO))
        } else {
            Ok(Some(value.trim().into()))
        }
    }

    fn required(&self, key: &str) -> Result<String, Error> {
        self.attribute(key)?.ok_or_else(|| self.fault(format!("this <{}> has no `{key}`", self.tag.name().0)))
    }

    fn numbers<const N: usize>(&self, key: &str, numbers: &mut Numbers) -> Result<Option<[Constant; N]>, Error> {
        let Some(text) = self.attribute(key)? else { return Ok(None) };
        let values: Result<Vec<Constant>, String> = text.split_whitespace().map(|word| numbers.read(word)).collect();
        let values = values.map_err(|cause| self.fault(format!("`{key}`: {cause}")))?;
        values
            .try_into()
            .map(Some)
            .map_err(|found: Vec<_>| self.fault(format!("`{key}` has {} numbers, and needs {N}", found.len())))
    }
}

impl Described<'_> {
    fn child(&self, name: &str) -> Result<Option<&Element<'_>>, Error> {
        let mut found = self.1.iter().filter(|child| child.tag.name().0 == name);
        let first = found.next();
        found.next().map_or(Ok(first), |second| Err(second.fault(format!("this joint has a second <{name}>"))))
    }

    fn numbers<const N: usize>(
        &self,
        name: &str,
        key: &str,
        numbers: &mut Numbers,
    ) -> Result<Option<[Constant; N]>, Error> {
        self.child(name)?.map_or(Ok(None), |child| child.numbers(key, numbers))
    }

    fn link(&self, name: &str) -> Result<String, Error> {
        self.child(name)?.ok_or_else(|| self.0.fault(format!("this joint has no <{name}>")))?.required("link")
    }

    fn joint(&self, numbers: &mut Numbers) -> Result<Joint, Error> {
        let (name, kind) = (self.0.required("name")?, self.0.required("type")?.to_lowercase());
        let mut vector = |name, key, default: [i64; 3]| -> Result<Vector<Constant>, Error> {
            Ok(self.numbers(name, key, numbers)?.unwrap_or_else(|| default.map(whole)))
        };
        if let Some(origin) = self.child("origin")?
            && origin.attribute("quat_xyzw")?.is_some()
        {
            return Err(origin.fault("`quat_xyzw` is not read: give the rotation as `rpy`"));
        }
        let mut before = vec![Placement::shift(vector("origin", "xyz", [0; 3])?)];
        before.extend(Placement::roll_pitch_yaw(&vector("origin", "rpy", [0; 3])?));
        let mut axis =
            || normalised(&vector("axis", "xyz", [1, 0, 0])?).ok_or_else(|| self.0.fault("this joint's axis is 0"));
        let mobility = match kind.as_str() {
            "fixed" => Mobility::Fixed,
            "revolute" | "continuous" => Mobility::Moves(Kind::Revolute, axis()?),
            "prismatic" => Mobility::Moves(Kind::Prismatic, axis()?),
            "floating" | "planar" => Mobility::Other(kind.clone()),
            _ => return Err(self.0.fault(format!("`{kind}` is not a type of joint"))),
        };
        // Limits and multipliers are no measurements.
        let exact =
            |name, key| Ok::<_, Error>(self.numbers(name, key, &mut Numbers::of_robot(None))?.map(|[value]| value));
        let limits = match [exact("limit", "lower")?, exact("limit", "upper")?] {
            [None, None] => NO_LIMITS,
            _ if kind == "continuous" => NO_LIMITS,
            ends => ends.map(|end| end.as_ref().map_or(0.0, approximate)),
        };
        let mimic = self.child("mimic")?.map(|mimic| {
            let (multiplier, offset) = (exact("mimic", "multiplier")?, exact("mimic", "offset")?);
            let leader = mimic.required("joint")?;
            Ok::<_, Error>(Mimic {
                leader,
                multiplier: multiplier.unwrap_or(whole(1)),
                offset: offset.unwrap_or(whole(0)),
            })
        });
        let (parent, child) = (self.link("parent")?, self.link("child")?);
        Ok(Joint { name, parent, child, before, mobility, after: Vec::new(), limits, mimic: mimic.transpose()? })
    }
}
