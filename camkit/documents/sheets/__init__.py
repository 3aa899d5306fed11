"""What each drawing shows and dimensions. Laying it out on paper belongs to `exports.sheets`."""
