fn encode(
    name: &str,
    v: &Inputs,
    content: &[u8],
    out: &mut Vec<u8>,
) -> ::core::result::Result<Vec<String>, rt::Fault> {
    Ok(
        match name {
            "fixedLength" => {
                let mut layer = rt::FixedLength::new(v.fixed_length);
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "boundaryMark" => {
                let mut layer = rt::BoundaryMark::new("|", "UTF-16BE")?;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "base64_MIME" => {
                let mut layer = rt::Base64Mime;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "twobyteswap" => {
                let mut layer = rt::ByteSwap::<2>::new("yes")?;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "fourbyteswap" => {
                let mut layer = rt::ByteSwap::<4>::new("no")?;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "lineFolded_IMF" => {
                let mut layer = rt::LineFolded::Imf;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "lineFolded_iCalendar" => {
                let mut layer = rt::LineFolded::ICalendar;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![]
            }
            "IPv4Checksum" => {
                let mut layer = rt::Ipv4Checksum::default();
                rt::Layer::encode(&mut layer, content, out)?;
                vec![layer.checksum().to_string()]
            }
            "tagged" => {
                let mut layer = self::Tagged::new(v.label.as_str(), &[0x2D], 2)?;
                rt::Layer::encode(&mut layer, content, out)?;
                vec![
                    rt::expr::own_text(layer.r#type()).to_string(),
                    layer.length_bytes().to_string(),
                ]
            }
            _ => Vec::new(),
        },
    )
}
