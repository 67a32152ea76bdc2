//! The links between products and their shapes, which files write from the link's side.

use super::exchange::{Entity, Exchange};
use super::style::Styles;
use super::{Reading, Value, tolerated};
use crate::formats::ReadError;
use rustc_hash::{FxHashMap, FxHashSet};

/// A relationship between two representations.
#[derive(Clone, Copy)]
pub(super) struct Relation<'a> {
    pub(super) id: u64,
    pub(super) sides: [Value<'a>; 2],
    pub(super) transformation: Option<Value<'a>>,
}

/// A product's use in an assembly.
#[derive(Clone, Copy)]
pub(super) struct Occurrence<'a> {
    pub(super) id: u64,
    pub(super) child: Value<'a>,
}

type Many<T> = FxHashMap<u64, Vec<T>>;

#[derive(Default)]
pub(super) struct Links<'a> {
    /// The product definitions, in order.
    pub(super) products: Vec<Entity<'a>>,
    /// Every shape representation, for a file with no products.
    pub(super) representations: Vec<Entity<'a>>,
    /// Every solid and surface model, for a file with no representations.
    pub(super) models: Vec<Entity<'a>>,
    /// The representations of each product definition or occurrence.
    pub(super) shapes: Many<Value<'a>>,
    /// Those of aspects of each product's shape.
    pub(super) aspects: Many<Value<'a>>,
    /// The product definition that each of the former belongs to.
    pub(super) owners: FxHashMap<u64, u64>,
    /// By the parent's definition.
    pub(super) occurrences: Many<Occurrence<'a>>,
    /// The relation that places each occurrence.
    pub(super) placings: FxHashMap<u64, Relation<'a>>,
    /// The other relations, under both their sides.
    pub(super) relations: Many<Relation<'a>>,
    /// The documents of each product definition.
    pub(super) documents: Many<Value<'a>>,
    /// The file that is named for a document apart from it.
    pub(super) file_names: FxHashMap<u64, String>,
    pub(super) styles: Styles,
    /// Links and styles that could not be used.
    pub(super) unused: Vec<&'static str>,
}

impl<'a> Links<'a> {
    pub(super) fn find(file: &'a Exchange<'a>) -> Result<Self, ReadError> {
        let (mut links, mut relations) = (Self::default(), Vec::new());
        for entity in file.entities([
            "CARTESIAN_",
            "DIRECTION(",
            "ORIENTED_",
            "EDGE_CURVE",
            "VERTEX_",
            "AXIS2_",
        ]) {
            if tolerated(links.add(&entity, &mut relations))?.is_err() {
                links.unused.push("links between products that cannot be followed");
            }
        }
        let placed: FxHashSet<u64> = links.placings.values().map(|relation| relation.id).collect();
        for relation in relations.into_iter().filter(|relation| !placed.contains(&relation.id)) {
            for side in relation.sides.iter().filter_map(|side| side.as_reference()) {
                links.relations.entry(side).or_default().push(relation);
            }
        }
        Ok(links)
    }

    fn add(&mut self, entity: &Entity<'a>, relations: &mut Vec<Relation<'a>>) -> Reading<()> {
        match &*entity.name {
            "PRODUCT_DEFINITION" => self.products.push(entity.clone()),
            "PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS" => {
                let [_, _, _, _, documents] = entity.fields()?;
                self.documents.entry(entity.id).or_default().extend(documents.items()?);
                self.products.push(entity.clone());
            }
            "SHAPE_DEFINITION_REPRESENTATION" => self.add_shape(entity)?,
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE" | "QUANTIFIED_ASSEMBLY_COMPONENT_USAGE" => {
                let [_, _, _, parent, child] = entity.fields()?;
                self.occurrences
                    .entry(parent.entity()?.id)
                    .or_default()
                    .push(Occurrence { id: entity.id, child });
            }
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION" => {
                let [placing, shape] = entity.fields()?;
                let ([_, _, occurrence], placing) = (shape.entity()?.fields()?, placing.entity()?);
                self.placings.insert(
                    occurrence.reference()?,
                    relation(&placing)?.ok_or_else(|| placing.unknown("a relationship"))?,
                );
            }
            "APPLIED_DOCUMENT_REFERENCE" | "CC_DESIGN_SPECIFICATION_REFERENCE" => {
                let [document, _, items] = entity.fields()?;
                items
                    .items()?
                    .filter_map(Value::as_reference)
                    .for_each(|item| self.documents.entry(item).or_default().push(document));
            }
            "APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT" => {
                let [name, _, _, items] = entity.fields()?;
                self.file_names.extend(
                    items
                        .items()?
                        .filter_map(Value::as_reference)
                        .map(|item| (item, name.string())),
                );
            }
            "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM" => self.styles.add(entity),
            "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" => {
                self.unused.push("styles that hold for one occurrence only")
            }
            "MANIFOLD_SOLID_BREP"
            | "BREP_WITH_VOIDS"
            | "FACETED_BREP"
            | "SHELL_BASED_SURFACE_MODEL" => self.models.push(entity.clone()),
            ""
            | "SHAPE_REPRESENTATION_RELATIONSHIP"
            | "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION" => {
                relations.extend(relation(entity)?)
            }
            name if name.ends_with("SHAPE_REPRESENTATION") => {
                self.representations.push(entity.clone())
            }
            _ => {}
        }
        Ok(())
    }

    /// A representation of a property, such as a centroid, is no shape.
    fn add_shape(&mut self, link: &Entity<'a>) -> Reading<()> {
        let [property, representation] = link.fields()?;
        let property = property.entity()?;
        if !["PRODUCT_DEFINITION_SHAPE", "PROPERTY_DEFINITION"].contains(&&*property.name) {
            return Ok(());
        }
        let [_, _, subject] = property.fields()?;
        let subject = subject.entity()?;
        if subject.name == "SHAPE_ASPECT" {
            let [_, _, shape] = subject.fields()?;
            let [_, _, product] = shape.entity()?.fields()?;
            self.aspects.entry(product.reference()?).or_default().push(representation);
        } else if property.name == "PRODUCT_DEFINITION_SHAPE" {
            self.shapes.entry(subject.id).or_default().push(representation);
            if subject.name.starts_with("PRODUCT_DEFINITION") {
                self.owners.entry(representation.reference()?).or_insert(subject.id);
            }
        }
        Ok(())
    }
}

fn relation<'a>(entity: &Entity<'a>) -> Reading<Option<Relation<'a>>> {
    const MOVED: &str = "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION";
    let transformation =
        entity.fields_as(MOVED, 4).transpose()?.map(|[_, _, _, _, transformation]| transformation);
    if transformation.is_none() && entity.part("SHAPE_REPRESENTATION_RELATIONSHIP").is_none() {
        return Ok(None);
    }
    let [_, _, first, second] =
        entity.part("REPRESENTATION_RELATIONSHIP").as_ref().unwrap_or(entity).fields()?;
    Ok(Some(Relation { id: entity.id, sides: [first, second], transformation }))
}

/// The name of a definition's product, or else its identifier.
pub(super) fn product_name(definition: &Entity) -> Reading<String> {
    let [_, _, formation] = definition.fields()?;
    let [_, _, product] = formation.entity()?.fields()?;
    let [id, name] = product.entity()?.fields()?;
    Ok(Some(name.string()).filter(|name| !name.is_empty()).unwrap_or_else(|| id.string()))
}
