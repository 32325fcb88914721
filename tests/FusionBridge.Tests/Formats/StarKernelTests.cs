using System.Globalization;
using System.Text;
using FusionBridge.Formats;

namespace FusionBridge.Tests.Formats;

/// <summary>The STAR reader's two short cuts against .NET's own ways.</summary>
public sealed class StarKernelTests
{
    [Fact]
    public void Lines_of_every_length_split_as_strings_do()
    {
        var random = new Random(1);
        string[] lines =
        [
            .. Enumerable.Range(0, 5000).Select(i => $"{random.GetString("ab1é \t", i % 70)}x{new string(' ', i % 3)}"),
        ];
        var bytes = new MemoryStream(Encoding.UTF8.GetBytes(string.Join('\n', lines)));
        using var input = new TextInput(InputFile.Unpack(bytes, "lines"));
        var split = new StarLine(input);
        foreach (string line in lines)
        {
            split.Advance();
            Assert.Equal(
                line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries),
                Enumerable.Range(0, split.Count).Select(i => TextInput.Decode(split[i])));
        }
    }

    [Fact]
    public void Numbers_parse_to_the_same_bits_or_not_at_all()
    {
        var random = new Random(1);
        for (int i = 0; i < 200_000; i++)
        {
            string text = (i % 2 == 0 ? "-" : "") + random.GetString("01234567890123456789...-", random.Next(22));
            bool valid = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double expected);
            Assert.True(valid == DecimalText.TryParse(Encoding.ASCII.GetBytes(text), out double value), text);
            Assert.True(
                !valid || BitConverter.DoubleToInt64Bits(expected) == BitConverter.DoubleToInt64Bits(value), text);
        }
    }
}
