use ratatui::style::Color;

use super::*;

const BUILT_IN: [&str; 5] = ["dark", "light", "projector", "colour-blind", "monochrome"];

/// The relative luminance of the Web Content Accessibility Guidelines.
fn luminance(colour: Option<Color>) -> Option<f64> {
    let Color::Rgb(red, green, blue) = colour? else { return None };
    let linear = |channel: u8| ((f64::from(channel) / 255.0 + 0.055) / 1.055).powf(2.4);
    Some(0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue))
}

#[test]
fn every_built_in_theme_styles_all_that_the_default_does() {
    let dark = Theme::built_in("dark").unwrap();
    for name in BUILT_IN {
        let theme = Theme::built_in(name).unwrap();
        assert_eq!(
            (theme.text.len(), theme.screen.len()),
            (dark.text.len(), dark.screen.len()),
            "{name}"
        );
    }
}

#[test]
fn text_stands_out_from_its_background() {
    for name in &BUILT_IN[..4] {
        let theme = Theme::built_in(name).unwrap();
        let hues = theme.palette.iter().flatten().map(|written| (&Role::Hue(0), written));
        for (role, written) in
            theme.text.iter().filter(|(role, _)| **role != Role::Frame).chain(hues)
        {
            let style = theme.screen[&Surface::Base].0.patch(written.0);
            let [ink, ground] =
                [style.fg, style.bg].map(|colour| luminance(colour).unwrap() + 0.05);
            assert!(ink.max(ground) / ink.min(ground) >= 4.0, "{role:?} in {name}");
        }
    }
}

#[test]
fn a_theme_takes_what_it_leaves_out_from_the_one_it_extends() {
    let theme = Theme::read("own.yaml", "extends: light\ntext:\n  keyword: red on 17").unwrap();
    assert_eq!(theme.text[&Role::Keyword].0, Style::new().fg(Color::Red).bg(Color::Indexed(17)));
    assert_eq!(
        theme.text[&Role::Number].0,
        Theme::built_in("light").unwrap().text[&Role::Number].0
    );
}

#[test]
fn tabs_indent_a_theme_alone_or_among_spaces() {
    for (first, second) in [("\t", "\t"), ("\t", "    "), ("  ", "\t"), (" \t", "  ")] {
        let yaml = format!("text:\r\n{first}keyword: red\r\n{second}number:\tblue\r\n");
        let theme = Theme::read("own.yaml", &yaml).unwrap();
        let colours = [Role::Keyword, Role::Number].map(|role| theme.text[&role].0.fg);
        assert_eq!(colours, [Some(Color::Red), Some(Color::Blue)]);
    }
}

#[test]
fn with_sixteen_colours_a_piece_looks_the_same_on_every_square() {
    let look = Look::new("dark", Depth::Basic, false).unwrap();
    assert_eq!(look.role(Role::Piece), look.role(Role::Accent));
}

#[test]
fn a_fault_in_a_theme_is_shown_at_its_place() {
    let error = Theme::read("own.yaml", "text:\n  keyword: bold rde").unwrap_err();
    assert!(error.contains("own.yaml:2:12") && error.contains("`rde` is no colour"), "{error}");
}

#[test]
fn the_environment_says_how_many_colours_there_are() {
    let depth = |variables: &[(&str, &str)]| {
        Depth::detect(|name| {
            variables.iter().find(|(known, _)| *known == name).map(|(_, value)| value.to_string())
        })
    };
    assert_eq!(depth(&[("TERM", "linux")]), Depth::Basic);
    assert_eq!(depth(&[("TERM", "tmux-256color")]), Depth::Indexed);
    assert_eq!(depth(&[("COLORTERM", "truecolor")]), Depth::Full);
    assert_eq!(depth(&[("COLORTERM", "truecolor"), ("NO_COLOR", "1")]), Depth::None);
}

#[test]
fn ascii_spellings_keep_words_apart() {
    let look = Look::new("dark", Depth::None, true).unwrap();
    assert_eq!(look.spell_line(&Line::code("∀x∈S . ¬größe")).to_string(), "forAll x in S . !größe");
}
