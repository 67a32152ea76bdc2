//! SVG's styles, lengths and viewports. Each expected reading is Chromium's.

use super::svg::{path, svg};
use super::*;
use casteljau::formats::Cause;

const HOOK: &str = "M10 10H30V20";

fn hook(attributes: &str) -> String {
    format!("<path d='{HOOK}' {attributes}/>")
}

fn page(body: &str) -> String {
    svg(body).replacen("<svg", "<svg viewBox='0 0 200 100'", 1)
}

#[track_caller]
fn assert_draws(body: &str, data: &str) {
    let [found, expected] = [model(page(body)), path(data)].map(|all| super::svg::sampled(&all));
    let is_same = found.iter().zip(&expected).all(|(a, b)| a.distance(*b) < 1e-12);
    assert!(is_same && found.len() == expected.len(), "{body}\ngives {found:?}");
}

#[test]
fn css_transforms_are_applied_about_their_origin() {
    for (style, data) in [
        ("translate: 30px 5px", "M40 15H60V25"),
        ("transform: translate(10%, 1em)", "M30 26H50V36"),
        ("TRANSFORM: Rotate(.25TURN) scaleX(200%)", "M-10 20V60H-20"),
        ("transform: scale(2); scale: 1 3; rotate: 180deg; translate: 1px", "M-19-60H-59V-120"),
        ("transform: skewX(45deg)", "M20 10H40L50 20"),
        ("scale: -1; transform-origin: center", "M190 90H170V80"),
        ("rotate: 180deg; transform-box: fill-box; transform-origin: 50% 50%", "M30 20H10V10"),
        ("scale: 2; transform-box: fill-box; transform-origin: bottom right", "M-10 0H30V20"),
        ("font: bold 20px/2 serif; translate: 1em 1rem", "M30 26H50V36"),
    ] {
        assert_draws(&hook(&format!("style='{style}'")), data);
        assert_draws(&format!("<style>g {{ {style} }}</style><g>{}</g>", hook("")), data);
    }
    assert_draws(&hook("transform='scale(2)' style='transform: none'"), HOOK);
    assert_draws("<g transform='scale(1e-8)'><path d='M0 0L1e9 2e9'/></g>", "M0 0L10 20");
    assert_draws(&hook("transform='translate(5000000.125)'"), "M5000010.125 10h20v10");
}

#[test]
fn geometry_may_come_from_css_and_in_any_unit() {
    let circle = "M50 41A9 9 0 0 1 50 59A9 9 0 0 1 50 41";
    assert_draws("<circle r='1' style='cx: 50px; cy: 50%; r: 9'/>", circle);
    assert_draws("<style>path { translate: 40px }</style><circle cx='50' cy='50' r='9'/>", circle);
    assert_draws("<style>ellipse { rx: 9px }</style><ellipse cx='25%' cy='50'/>", circle);
    assert_draws(r#"<path d="M0 0H1" style="d: path('M50 50L60 70')"/>"#, "M50 50L60 70");
    assert_draws("<rect width='2rem' height='101.6Q'/>", "M0 0H32V96H0z");
    assert_draws("<g font-size='10'><line font-size='200%' x2='1em' y2='1IN'/></g>", "M0 0L20 96");
}

#[test]
fn the_cascade_picks_the_elements_that_a_browser_does() {
    let body = "<g class='set'><path id='a' class='x y' d='M0 0H1'/><line id='b' x2='1' k='en-us'/>\
        <path id='c' class='y' d='M0 0H1'/></g><line id='d' x2='1'/>";
    for (sheet, shown) in [
        (".x.y { DISPLAY: NONE }", "bcd"),
        ("#a { display: inline } .y { display: none }", "abd"),
        (".y { display: none ! important } #a { display: inline }", "bd"),
        (".x { display: none } .y { display: block } .x { display: none }", "bcd"),
        (":where(#a) { display: none } path { display: inline }", "abcd"),
        ("g > :nth-child(2n + 1), :root > line { display: none }", "b"),
        (".set path + *, .x ~ path { display: none }", "ad"),
        ("[k|=en], path:not(.x), path:hover { display: none }", "ad"),
        ("line:last-of-type { display: none }", "ac"),
        (r".\78 , .Y, PATH { display/**/: /* ; */ none", "bcd"),
        ("a { content: '}' } @media print { g { display: none } }", "abcd"),
        ("@media screen { g { display: none } }", "d"),
        ("@keyframes spin { to { transform: rotate(360deg) } }", "abcd"),
        (
            "text { font-size: calc(1px + 1em); translate: var(--x) } rect:has(a) { fill: red }",
            "abcd",
        ),
    ] {
        let model = model(svg(&format!("<style>{sheet}</style>{body}")));
        let names = (0..model.shapes().len()).filter_map(|index| model.name(index));
        assert_eq!(names.collect::<String>(), shown, "{sheet}");
    }
}

#[test]
fn viewports_and_copies_place_their_content() {
    let (plain, named) = (hook(""), hook("id='p'"));
    assert_draws(
        &format!("<svg x='5' width='80' height='40' viewBox='0 0 20 20'>{plain}</svg>"),
        "M45 20H85V40",
    );
    let symbol =
        format!("<symbol id='s' viewBox='10 0 20 20' preserveAspectRatio='none'>{plain}</symbol>");
    assert_draws(&format!("{symbol}<use href='#s' y='1' width='40' height='60'/>"), "M0 31H40V61");
    assert_draws(&format!("<switch><g systemLanguage='fr'/>{plain}<circle r='1'/></switch>"), HOOK);
    assert_draws(&format!("<g display='none'>{}</g><use href='#a%20b'/>", hook("id='a b'")), HOOK);
    // A selector sees nothing outside the copy.
    let copied = format!("<defs><g id='g'>{named}</g></defs><use href='#p'/><use href='#g'/>");
    let sheet = "<style>g path { translate: 1px } defs path { translate: 9px !important }</style>";
    assert_draws(&format!("{sheet}{copied}"), "M10 10H30V20M11 10H31V20");
}

#[test]
fn what_is_not_applied_is_named() {
    for (body, named) in [
        (hook("style='translate: calc(1px + 1em)'"), "line 2: the CSS property `translate`"),
        (hook("style='transform: rotateY(60deg)'"), "`rotateY(60deg)`"),
        (hook("style='offset-path: ray(0deg)'"), "`offset-path`"),
        (hook("style='clip-path: circle(1px)'"), "clip paths"),
        (hook("transform='rotate(a)'"), "the `transform` attribute `rotate(a)` was ignored"),
        (hook("") + "<circle r='-1'/>", "the `r` attribute"),
        (hook("") + "<style>@media (min-width: 9em) { path { scale: 2 } }</style>", "`@` rule"),
        (hook("") + "<style>g:has(a) { display: none }</style>", "selectors"),
        (hook("") + "<style>g { path { display: none } }</style>", "nested"),
        (hook("") + "<style>@import 'other.css';</style>", "other files"),
        (
            hook("") + "<style>@keyframes k { to { scale: 2 } } * { animation: k 1s }</style>",
            "animations",
        ),
        (format!("<g><animateMotion/>{}</g>", hook("")), "animations"),
        (hook("") + &hook("transform='scale(0)'"), "flattens"),
    ] {
        let (text, expected) = (svg(&body), path(HOOK));
        assert_eq!(document(&text).model, expected, "{body}");
        assert!(
            matches!(&warnings(&text)[..], [one] if one.contains(named)),
            "{:?}",
            warnings(&text)
        );
    }
}

/// Trying every rule on every element would be far past the limit on steps.
#[test]
fn class_rules_take_steps_in_proportion_to_the_file() {
    const COUNT: usize = 20_000;
    let each = |part: &dyn Fn(usize) -> String| (0..COUNT).map(part).collect::<String>();
    let body = each(&|k| format!("<g class='g{k}'><path class='all p{k}' d='M0 0H1'/></g>"));
    for selector in [".p#", "path.all.p#", ".g# path", "svg .g# > .all"] {
        let rule = |k: usize| {
            format!(
                ".all {{ scale: 1 }} {} {{ translate: {k}px }}",
                selector.replace('#', &k.to_string())
            )
        };
        let model = model(svg(&format!("<style>{}</style>{body}", each(&rule))));
        let starts = model.shapes().iter().map(|shape| shape.points()[0].x as usize);
        assert!(starts.eq(0..COUNT), "{selector}");
    }
    let endless = format!("<style>[a] {} {{ scale: 2 }}</style>", "* ".repeat(20));
    let deep = svg(&format!("{endless}{}{}", "<g>".repeat(99), "</g>".repeat(99)));
    assert!(matches!(refusal(deep).cause(), Cause::Limit { .. }));
}

#[test]
fn damaged_css_never_costs_the_shapes_that_it_cannot_reach() {
    const SHEET: &str = "@media screen { g > .é:not([k='a b'], #i):nth-child(2n+1) ~ \\61 { d: path('M0 0H9'); \
        transform: rotate(3deg) translate(1em, 2%) !important; /* c */ font: 1em/2 'f' } }";
    let pieces: Vec<char> = "(){}[]\\'\"/*;:,@!#.é\n -n0".chars().collect();
    let rng = &mut fastrand::Rng::with_seed(5);
    for _ in 0..5000 {
        let mut sheet: Vec<char> = SHEET.chars().collect();
        for _ in 0..rng.u8(1..6) {
            let at = rng.usize(..sheet.len());
            sheet.splice(at..(at + rng.usize(..3)).min(sheet.len()), rng.choice(&pieces).copied());
        }
        sheet.truncate(rng.usize(..2 * sheet.len()));
        let sheet = String::from_iter(sheet);
        let inline = sheet.rsplit('{').next().unwrap().replace('"', "&quot;");
        let body = format!(
            "<style>{sheet}</style><g><g class='é'/><a style=\"{inline}\"/></g>{}",
            hook("")
        );
        assert_eq!(document(svg(&body)).model.shapes().len(), 2, "{sheet}");
    }
}
