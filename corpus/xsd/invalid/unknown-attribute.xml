<track>
<title>Two stops</title>
<stop id="a" x="0"/>
<stop name="b" x="1.5"/>
</track>
