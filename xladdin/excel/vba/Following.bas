Option Explicit
Option Private Module

' What a workbook holds beside its cells, for Rebuild. A reference is a kind, a key and a text.

Private Const MOST_CELLS_AN_AREA As Long = 2000

Public Function ListTabs(ByVal book As Object) As String
    Dim sheet As Object, found As String
    For Each sheet In book.Sheets
        found = found & Record(sheet.Name)
    Next sheet
    ListTabs = found
End Function

' Given the start of our charts' names, it lists only the references of the other charts.
Public Function ListReferences(ByVal sheet As Object, ByVal ours As String) As String
    Dim position As Long, found As String
    If TypeName(sheet) = "Chart" Then
        ListReferences = ChartReferences(sheet, 0)
        Exit Function
    End If
    For position = 1 To sheet.ChartObjects.Count
        If Not IsOurs(sheet.ChartObjects(position), ours) Then
            found = found & ChartReferences(sheet.ChartObjects(position).Chart, position)
        End If
    Next position
    If ours = "" Then
        found = found & RuleReferences(sheet) & ValidationReferences(sheet) & OtherReferences(sheet)
    End If
    ListReferences = found
End Function

Private Function IsOurs(ByVal holder As Object, ByVal ours As String) As Boolean
    IsOurs = (ours <> "" And Left$(holder.Name, Len(ours)) = ours)
End Function

' Only a reference that names a sheet can lead to one that is laid out.
Private Function Listed(ByVal kind As String, ByVal key As String, ByVal text As String) As String
    If InStr(text, "!") > 0 Then Listed = Record(kind, key, text)
End Function

' The parts of a chart that have a formula: its series, or from 0 down, its titles.
Private Function ChartPart(ByVal plot As Object, ByVal number As Long) As Object
    If number > 0 Then
        Set ChartPart = plot.SeriesCollection(number)
    ElseIf number = 0 Then
        Set ChartPart = plot.ChartTitle
    Else
        Set ChartPart = plot.Axes(-number).AxisTitle
    End If
End Function

Private Function ChartReferences(ByVal plot As Object, ByVal position As Long) As String
    Dim number As Long, last As Long, text As String, found As String
    On Error Resume Next ' a title may be missing, and the newer kinds of chart give no formulas
    last = plot.SeriesCollection.Count
    For number = -2 To last
        text = ""
        text = ChartPart(plot, number).Formula
        If Left$(text, 1) = "=" Then found = found & Listed("chart", position & " " & number, text)
    Next number
    ChartReferences = found
End Function

' Which is 1 or 2. It is an error to ask for a formula that a rule does not have.
Private Function RuleFormula(ByVal rule As Object, ByVal which As Long) As String
    On Error Resume Next
    If which = 1 Then RuleFormula = rule.Formula1 Else RuleFormula = rule.Formula2
End Function

' Excel reads and takes a rule's formulas as seen from the active cell.
Private Function Visit(ByVal block As Object) As Long
    Visit = block.Worksheet.Visible
    If Visit <> xlSheetVisible Then block.Worksheet.Visible = xlSheetVisible
    Application.Goto block.Cells(1, 1)
End Function

Private Sub Leave(ByVal sheet As Object, ByVal visibility As Long)
    If visibility <> xlSheetVisible Then sheet.Visible = visibility
End Sub

Private Function ReadsOtherSheet(ByVal rule As Object) As Boolean
    ReadsOtherSheet = (InStr(RuleFormula(rule, 1) & RuleFormula(rule, 2), "!") > 0)
End Function

Private Function BothFormulas(ByVal kind As String, ByVal key As String, ByVal rule As Object, _
        ByVal block As Object) As String
    Dim visibility As Long
    visibility = Visit(block)
    BothFormulas = Listed(kind, key & " 1", RuleFormula(rule, 1)) & _
        Listed(kind, key & " 2", RuleFormula(rule, 2))
    Leave block.Worksheet, visibility
End Function

Private Function RuleReferences(ByVal sheet As Object) As String
    Dim position As Long, rule As Object, found As String
    For position = 1 To sheet.Cells.FormatConditions.Count
        Set rule = sheet.Cells.FormatConditions(position)
        If ReadsOtherSheet(rule) Then
            found = found & BothFormulas("conditional format", CStr(position), rule, rule.AppliesTo)
        End If
    Next position
    RuleReferences = found
End Function

Private Function ValidationReferences(ByVal sheet As Object) As String
    Dim checked As Object, area As Object, cell As Object, alike As Object, done As Object
    Dim seen As Long, found As String
    On Error Resume Next ' it is an error to find none
    Set checked = sheet.Cells.SpecialCells(xlCellTypeAllValidation)
    On Error GoTo 0
    If checked Is Nothing Then Exit Function
    For Each area In checked.Areas
        seen = 0
        For Each cell In area.Cells
            If IsOutside(cell, done) Then
                If ReadsOtherSheet(cell.Validation) Then
                    For Each alike In cell.SpecialCells(xlCellTypeSameValidation).Areas
                        found = found & _
                            BothFormulas("data validation", alike.Address, alike.Validation, alike)
                        If done Is Nothing Then Set done = alike Else Set done = Union(done, alike)
                    Next alike
                End If
            End If
            seen = seen + 1
            If seen = MOST_CELLS_AN_AREA Then Exit For
        Next cell
    Next area
    ValidationReferences = found
End Function

Private Function IsOutside(ByVal cell As Object, ByVal block As Object) As Boolean
    IsOutside = True
    If Not block Is Nothing Then IsOutside = (Intersect(cell, block) Is Nothing)
End Function

Private Function SparklineCount(ByVal sheet As Object) As Long
    On Error Resume Next ' Excel 2007 has none
    SparklineCount = sheet.Cells.SparklineGroups.Count
End Function

Private Function OtherReferences(ByVal sheet As Object) As String
    Dim position As Long, found As String, source As String
    For position = 1 To sheet.Hyperlinks.Count
        If sheet.Hyperlinks(position).Address = "" Then
            found = found & Listed("link", CStr(position), sheet.Hyperlinks(position).SubAddress)
        End If
    Next position
    For position = 1 To SparklineCount(sheet)
        source = sheet.Cells.SparklineGroups.Item(position).SourceData
        found = found & Listed("sparkline", CStr(position), source)
    Next position
    For position = 1 To sheet.PivotTables.Count
        found = found & Listed("pivot table", CStr(position), PivotSource(sheet, position))
    Next position
    OtherReferences = found
End Function

Private Function PivotSource(ByVal sheet As Object, ByVal position As Long) As String
    On Error Resume Next ' its source may be a connection
    PivotSource = Application.ConvertFormula(sheet.PivotTables(position).SourceData, xlR1C1, xlA1)
End Function

Public Sub Repoint(ByVal sheet As Object, ByVal kind As String, ByVal key As String, _
        ByVal text As String)
    Dim keys As Variant, plot As Object, part As Object, rule As Object
    keys = Split(key, " ")
    Select Case kind
        Case "chart"
            Set plot = sheet
            If keys(0) <> "0" Then Set plot = sheet.ChartObjects(CLng(keys(0))).Chart
            Set part = ChartPart(plot, CLng(keys(1)))
            part.Formula = text
        Case "conditional format"
            Set rule = sheet.Cells.FormatConditions(CLng(keys(0)))
            ChangeRule rule, rule.AppliesTo, CLng(keys(1)), text, False
        Case "data validation"
            ChangeRule sheet.Range(keys(0)).Validation, sheet.Range(keys(0)), CLng(keys(1)), text, True
        Case "link": sheet.Hyperlinks(CLng(key)).SubAddress = text
        Case "sparkline": sheet.Cells.SparklineGroups.Item(CLng(key)).ModifySourceData text
        Case "pivot table"
            sheet.PivotTables(CLng(key)).SourceData = Application.ConvertFormula(text, xlA1, xlR1C1)
        Case "array formula"
            If sheet.Range(key).Cells(1, 1).HasArray Then
                sheet.Range(key).FormulaArray = text
            Else
                sheet.Range(key).Cells(1, 1).Formula2 = text
            End If
    End Select
End Sub

Private Sub ChangeRule(ByVal rule As Object, ByVal block As Object, ByVal which As Long, _
        ByVal text As String, ByVal isValidation As Boolean)
    Dim visibility As Long, first As String, second As String
    visibility = Visit(block)
    first = IIf(which = 1, text, RuleFormula(rule, 1))
    second = IIf(which = 2, text, RuleFormula(rule, 2))
    If isValidation And second <> "" Then
        rule.Modify rule.Type, rule.AlertStyle, rule.Operator, first, second
    ElseIf isValidation Then
        rule.Modify rule.Type, rule.AlertStyle, rule.Operator, first
    ElseIf rule.Type <> xlCellValue Then
        rule.Modify xlExpression, , first
    ElseIf second <> "" Then
        rule.Modify xlCellValue, rule.Operator, first, second
    Else
        rule.Modify xlCellValue, rule.Operator, first
    End If
    Leave block.Worksheet, visibility
End Sub

Public Function ListThings(ByVal sheet As Object) As String
    Dim thing As Object, found As String, position As Long
    For Each thing In sheet.Comments
        found = found & Record("note", thing.Parent.Address)
    Next thing
    For position = 1 To ThreadCount(sheet)
        found = found & Record("note", sheet.CommentsThreaded(position).Parent.Address)
    Next position
    For Each thing In sheet.Shapes
        ' Types 3, 4 and 8: a chart, a note's box, and a control such as a drop-down's arrow.
        If thing.Type = 3 Then
            found = found & Record("chart", thing.Name)
        ElseIf thing.Type <> 4 And thing.Type <> 8 Then
            found = found & Record("shape", thing.Name)
        End If
    Next thing
    For Each thing In sheet.Hyperlinks
        If thing.Type = 0 Then ' on a cell, and not on a shape
            found = found & Record("link", thing.Range.Address, thing.Address, thing.SubAddress)
        End If
    Next thing
    For Each thing In sheet.PivotTables
        found = found & Record("pivot table", thing.Name)
    Next thing
    If SparklineCount(sheet) > 0 Then
        found = found & Record("sparkline", "in " & sheet.Cells.SparklineGroups.Item(1).Location.Address)
    End If
    ListThings = found
End Function

Private Function ThreadCount(ByVal sheet As Object) As Long
    On Error Resume Next ' Excel 2019 and earlier have none
    ThreadCount = sheet.CommentsThreaded.Count
End Function

' Pasting is the one way that keeps a note's look, and a thread's authors and replies.
Public Sub CarryNote(ByVal target As Object, ByVal source As Object)
    source.Copy
    target.PasteSpecial xlPasteComments
    Application.CutCopyMode = False
End Sub

Public Sub DeleteOurCharts(ByVal sheet As Object, ByVal last As Long, ByVal ours As String)
    Dim position As Long
    For position = last To 1 Step -1
        If IsOurs(sheet.ChartObjects(position), ours) Then sheet.ChartObjects(position).Delete
    Next position
End Sub
