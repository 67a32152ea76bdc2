//! An element in one of the places where it is drawn, which decides what its settings come to.

use super::length::{Length, MEDIUM_FONT, Scales};
use super::property::Property::{self, *};
use super::setting::{Setting, Value};
use super::transform::{Rectangle, Step};
use super::tree::Element;
use glam::{DAffine2, DVec2};
use roxmltree::Node;

/// What an element takes from those around it.
#[derive(Clone, Copy)]
pub struct Context {
    /// The size that percentages are of.
    pub viewport: DVec2,
    pub scales: Scales,
    /// The place in the file's order of the root, or of what the innermost `use` copies. Selectors
    /// see nothing above it.
    pub top: u32,
    pub is_visible: bool,
    /// Whether the box around the content is needed, here or by an ancestor.
    pub is_measured: bool,
    /// The offset of a font size that could not be read, here or in an ancestor.
    pub unread_font: Option<usize>,
}

impl Context {
    pub fn around(root: Node) -> Self {
        // The size that CSS gives a picture that has none.
        let window = DVec2::new(300.0, 150.0);
        Self {
            viewport: window,
            scales: Scales { font: MEDIUM_FONT, root_font: MEDIUM_FONT, window },
            top: root.id().get(),
            is_visible: true,
            is_measured: false,
            unread_font: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub element: &'a Element<'a>,
    pub context: Context,
}

impl<'a> Instance<'a> {
    pub fn new(element: &'a Element<'a>, mut context: Context) -> Self {
        let outer = Self { element, context };
        context.scales.font = outer.length(FontSize).unwrap_or(context.scales.font);
        if element.node.parent_element().is_none() {
            context.scales.root_font = context.scales.font;
        }
        let visibility = outer.keyword(Visibility);
        context.is_visible = visibility.map_or(context.is_visible, |word| word == "visible");
        context.is_measured |= outer.turns_about_itself();
        let unread = outer.settings().find(|own| own.property == FontSize && own.note.is_some());
        context.unread_font = unread.map(|font| font.offset).or(context.unread_font);
        Self { element, context }
    }

    /// The strongest first.
    pub fn settings(self) -> impl Iterator<Item = &'a Setting> {
        let in_force =
            self.element.settings.iter().filter(move |own| self.context.top <= own.scope);
        in_force.map(|own| &*own.setting)
    }

    pub fn get(self, property: Property) -> Option<&'a Value> {
        self.settings().filter(|own| own.property == property).find_map(|own| own.value.as_ref())
    }

    pub fn keyword(self, property: Property) -> Option<&'static str> {
        if let Value::Keyword(word) = self.get(property)? { Some(word) } else { None }
    }

    /// In user units.
    pub fn length(self, property: Property) -> Option<f64> {
        let Value::Length(length) = self.get(property)? else { return None };
        let Context { viewport, scales, .. } = self.context;
        let whole = match property {
            X | Width | Cx | Rx | X1 | X2 => viewport.x,
            R => viewport.length() / std::f64::consts::SQRT_2,
            FontSize => scales.font,
            _ => viewport.y,
        };
        Some(length.resolve(whole, scales))
    }

    pub fn pair_or(self, x: Property, y: Property, usual: DVec2) -> DVec2 {
        DVec2::new(self.length(x).unwrap_or(usual.x), self.length(y).unwrap_or(usual.y))
    }

    pub fn pair(self, x: Property, y: Property) -> DVec2 {
        self.pair_or(x, y, DVec2::ZERO)
    }

    pub fn view_box(self) -> Option<Rectangle> {
        if let Value::ViewBox(view) = self.get(ViewBox)? { Some(*view) } else { None }
    }

    /// Takes the view box, if there is one, into a viewport of this size.
    pub fn fit(self, size: DVec2) -> DAffine2 {
        let ratio = match self.get(AspectRatio) {
            Some(Value::AspectRatio(ratio)) => *ratio,
            _ => Default::default(),
        };
        self.view_box().map_or(DAffine2::IDENTITY, |view| view.fitted(size, ratio))
    }

    /// Whether its transform is measured by the box of its content, and not by the viewport.
    pub fn turns_about_itself(self) -> bool {
        self.keyword(TransformBox).is_some_and(|reference| reference != "view-box")
    }

    fn steps_of(self, property: Property) -> &'a [Step] {
        if let Some(Value::Steps(steps)) = self.get(property) { steps } else { &[] }
    }

    /// In the order of CSS Transforms Level 2.
    pub fn steps(self) -> impl Iterator<Item = &'a Step> {
        [Translate, Rotate, Scale, Transform].into_iter().flat_map(move |list| self.steps_of(list))
    }

    /// The steps, taken about their origin in the reference box.
    pub fn transform(self, reference: Rectangle, usual_origin: Length) -> DAffine2 {
        let resolve = |step: &Step| step.resolve(reference.size, self.context.scales);
        let map = self.steps().map(resolve).fold(DAffine2::IDENTITY, |outer, inner| outer * inner);
        let usual = Step::Shift([usual_origin; 2]);
        let origin = resolve(self.steps_of(TransformOrigin).first().unwrap_or(&usual)).translation;
        let origin = reference.corner + origin;
        DAffine2 { translation: map.translation + (origin - map.matrix2 * origin), ..map }
    }
}
