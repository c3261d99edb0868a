//! The tokens of a YAML text, from the scanner that the YAML reader itself uses.
//!
//! The reader hides anchors, tags and the extent of a value, and nothing short of its scanner can
//! tell an anchor from an `&` in a string or a comment.

use std::mem::MaybeUninit;
use std::ops::Range;

pub(super) use unsafe_libyaml::yaml_token_type_t as Token;
use unsafe_libyaml::{
    yaml_parser_delete, yaml_parser_initialize, yaml_parser_scan, yaml_parser_set_input_string,
    yaml_token_delete, yaml_token_t,
};

/// Each token with its bytes, up to the end or the first error.
pub(super) fn tokens(text: &str) -> Vec<(Token, Range<usize>)> {
    let (mut parser, mut found) = (MaybeUninit::uninit(), vec![]);
    let parser = parser.as_mut_ptr();
    // SAFETY: the parser is initialised before use, does not move, and is deleted while `text`
    // lives. A token is read only after a scan has filled it, and is deleted once.
    unsafe {
        if yaml_parser_initialize(parser).fail {
            return found;
        }
        yaml_parser_set_input_string(parser, text.as_ptr(), text.len() as u64);
        let mut token = MaybeUninit::<yaml_token_t>::uninit();
        while yaml_parser_scan(parser, token.as_mut_ptr()).ok {
            let token = token.assume_init_mut();
            let kind = token.type_;
            let bytes = token.start_mark.index as usize..token.end_mark.index as usize;
            yaml_token_delete(token);
            if matches!(kind, Token::YAML_NO_TOKEN | Token::YAML_STREAM_END_TOKEN) {
                break;
            }
            found.extend(text.get(bytes.clone()).map(|_| (kind, bytes)));
        }
        yaml_parser_delete(parser);
    }
    found
}
