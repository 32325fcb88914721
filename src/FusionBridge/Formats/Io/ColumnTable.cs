using System.Globalization;

namespace FusionBridge.Formats;

/// <summary>
/// A table in memory with RELION's labels, such as one that Python's starfile read. Arrays are not copied.
/// </summary>
public sealed class ColumnTable
{
    private readonly List<string> _labels = [];
    private readonly List<Array> _columns = [];

    public int RowCount => _columns.Count == 0 ? 0 : _columns[0].Length;

    /// <param name="label">As in "rlnAngleRot" or "_rlnAngleRot".</param>
    public ColumnTable Add(string label, double[] values) => AddColumn(label, values);

    /// <param name="label">As in "rlnImageName" or "_rlnImageName".</param>
    /// <param name="values">Text, which may spell numbers.</param>
    public ColumnTable Add(string label, string[] values) => AddColumn(label, values);

    /// <param name="rowName">What messages call a row, such as "optics row".</param>
    internal TableReader Read(string rowName) => new Reader(this, rowName);

    private ColumnTable AddColumn(string label, Array values)
    {
        label = label.TrimStart('_');
        if (_labels.Contains(label, StringComparer.OrdinalIgnoreCase))
        {
            throw new InputException(null, null, $"The column {label} is repeated.", "Remove one of the two.");
        }

        if (_columns.Count > 0 && values.Length != RowCount)
        {
            throw new InputException(
                null,
                null,
                $"{label} has {values.Length} values, but {_labels[0]} has {RowCount}.",
                "Give each column one value a row.");
        }

        _labels.Add(label);
        _columns.Add(values);
        return this;
    }

    private sealed class Reader(ColumnTable table, string rowName) : TableReader
    {
        private int _row = -1;

        public override string? Source => null;

        public override IReadOnlyList<string> Labels => table._labels;

        public override RowPlace Place => new(rowName, _row + 1);

        public override bool NextRow() => ++_row < table.RowCount;

        public override ReadOnlySpan<char> Text(int column) => table._columns[column] is double[] numbers
            ? numbers[_row].ToString(CultureInfo.InvariantCulture)
            : ((string[])table._columns[column])[_row];

        protected override bool TryNumber(int column, out double value)
        {
            if (table._columns[column] is double[] numbers)
            {
                value = numbers[_row];
                return true;
            }

            return double.TryParse(Text(column), NumberStyles.Float, CultureInfo.InvariantCulture, out value);
        }
    }
}
