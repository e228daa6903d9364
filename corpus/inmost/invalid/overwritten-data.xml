<ParallelMesh><Mesh>
<Nodes><![CDATA[
0 0 0
1 0 0
0 1 0
0 0 1
]]></Nodes>
<Cells><Connections><![CDATA[
4 0 1 2 3
]]></Connections></Cells>
<Tags><Tag Name="PORO" Size="1" Definition="Cells"/></Tags>
<Data>
<DataSet TagName="PORO"><![CDATA[ 0.2 ]]></DataSet>
<DataSet TagName="PORO"><![CDATA[ 150 ]]></DataSet>
</Data>
</Mesh></ParallelMesh>
