using System.Text;
using System.Text.Unicode;

namespace FusionBridge.Formats;

/// <summary>
/// Streams the tables of a STAR file. A run of key-value lines is a table with one row. As in RELION, a row is a line:
/// a row that is short or long is refused, where STAR's grammar would shift all later values into other columns.
/// </summary>
internal sealed class StarReader : TableReader, IDisposable
{
    private readonly TextInput _input;
    private readonly StarLine _line;
    private readonly List<string> _labels = [];
    private readonly List<byte[]> _listValues = [];
    private char[] _chars = new char[256];
    private string? _block;
    private long _tableLine;
    private bool _isLoop, _lineIsUsed = true;

    /// <summary>Takes over the input.</summary>
    public StarReader(TextInput input) => (_input, _line) = (input, new StarLine(input));

    public override string Source => _input.Name;

    /// <summary>What follows "data_".</summary>
    public string Block => _block ?? "";

    public override IReadOnlyList<string> Labels => _labels;

    public override RowPlace Place => new("line", _isLoop && RowsRead > 0 ? _input.LineNumber : _tableLine);

    /// <summary>The rows of this table so far.</summary>
    public long RowsRead { get; private set; }

    public static StarReader Open(string path) => new(TextInput.Open(path));

    /// <summary>Whether a text starts as a STAR file does, after its comments.</summary>
    public static bool Recognises(string start) =>
        start.Split('\n', StringSplitOptions.TrimEntries)
            .FirstOrDefault(line => line is not ("" or ['#', ..])) is { } first
        && first.StartsWith("data_", StringComparison.OrdinalIgnoreCase)
        && !first.Any(char.IsWhiteSpace);

    /// <summary>Moves to the next table, past any rows that are left of this one.</summary>
    public bool NextTable()
    {
        while (NextRow())
        {
        }

        _labels.Clear();
        _listValues.Clear();
        RowsRead = 0;
        for (; Look() == StarLineKind.Block; _lineIsUsed = true)
        {
            _block = TextInput.Decode(_line[0]["data_".Length..]);
        }

        _tableLine = _input.LineNumber;
        _isLoop = _lineIsUsed = _line.Kind == StarLineKind.Loop;
        for (; Look() == StarLineKind.Label; _lineIsUsed = true)
        {
            AddLabel();
        }

        if (!_isLoop && _line.Kind == StarLineKind.Values)
        {
            throw _block is null
                ? LineError(
                    $"It starts with \"{Token(0)}\", where a STAR file has \"data_\".",
                    "Check that this is a STAR file.")
                : LineError($"\"{Token(0)}\" belongs to no table.", "Remove it, or put \"loop_\" and labels above it.");
        }

        return _isLoop || _labels.Count > 0;
    }

    public override bool NextRow()
    {
        if (!_isLoop)
        {
            return _labels.Count > 0 && RowsRead == 0 && ++RowsRead == 1;
        }

        if (Look() != StarLineKind.Values)
        {
            // Only a key with its value may follow a loop. Anything else that looks like a label is damage to the rows.
            return _line is { Kind: StarLineKind.Label, Count: not 2 }
                ? throw LineError(
                    $"The label {Token(0)} stands among the rows.", "Remove it, or move it up to the others.")
                : false;
        }

        if (_line.Count != _labels.Count)
        {
            throw LineError(
                $"This row has {_line.Count} values, but data_{Block} has {_labels.Count} labels.",
                _line.Count < _labels.Count
                    ? "Complete or remove the row; the file may have been cut short."
                    : "Remove the stray value, or put quotes around one that holds a space.");
        }

        RowsRead++;
        return _lineIsUsed = true;
    }

    public override ReadOnlySpan<char> Text(int column)
    {
        ReadOnlySpan<byte> bytes = Bytes(column);
        _chars = bytes.Length > _chars.Length ? new char[bytes.Length] : _chars;
        return _chars.AsSpan(0, (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetChars(bytes, _chars));
    }

    public void Dispose() => _input.Dispose();

    protected override bool TryNumber(int column, out double value) => DecimalText.TryParse(Bytes(column), out value);

    private ReadOnlySpan<byte> Bytes(int column) => _isLoop ? _line[column] : _listValues[column];

    private StarLineKind Look()
    {
        if (_lineIsUsed)
        {
            _line.Advance();
            _lineIsUsed = false;
        }

        return _line.Kind;
    }

    private void AddLabel()
    {
        string label = TextInput.Decode(_line[0][1..]);
        if (Has(label))
        {
            throw LineError($"The label {Token(0)} is repeated.", "Remove one of the two, with its values.");
        }

        if (_labels.Count == InputLimits.Columns)
        {
            throw new LimitExceededException(
                Source, $"data_{Block} has over {InputLimits.Columns} labels.", "Remove some.");
        }

        if (_line.Count > (_isLoop ? 1 : 2))
        {
            throw LineError(
                $"\"{Token(_line.Count - 1)}\" strays after {Token(0)}.",
                "Remove it, or put quotes around a value that holds a space.");
        }

        _labels.Add(label);
        _listValues.Add(_line.Count > 1 ? _line[1].ToArray() : []);
    }

    private string Token(int index) => Excerpt(TextInput.Decode(_line[index]));

    private InputException LineError(string problem, string remedy) =>
        new(Source, $"line {_input.LineNumber}", problem, remedy);
}
